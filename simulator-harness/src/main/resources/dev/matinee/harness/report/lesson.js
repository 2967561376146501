// The entry point of a script's page. It reads the JSON that ScriptReport collects, and shows the animation above the
// script's text.

const lesson = JSON.parse(document.getElementById('data').textContent);
document.title = add(document.body, 'h1', lesson.title).textContent;
addAnimation(document.body, lesson.clip);
add(document.body, 'h2', 'The script and its transcript');
add(document.body, 'pre', lesson.lines.join('\n'));
add(document.body, 'h2', 'To repeat this');
add(document.body, 'pre', lesson.command);
