// The entry point of the report page. It reads the JSON that HtmlReport embeds, a list with one section for each
// study, and lays the sections out.

const VERDICT_CLASSES = { reproduced: 'good', 'same direction': 'fair', 'not reproduced': 'bad' };

/** Appends the table of claims, with each verdict coloured. */
function addClaims(parent, claims) {
  const table = addTable(parent, ['claim', 'metric', 'paper', 'ours', 'verdict'], claims);
  [...table.tBodies[0].rows].forEach((row) => {
    row.lastChild.className = VERDICT_CLASSES[row.lastChild.textContent];
    [...row.cells].slice(1).forEach((cell) => cell.style.setProperty('white-space', 'nowrap'));
  });
}

/** Appends one study: its failures, claims and metrics, the details of single runs, and its scenario. */
function addSection(parent, section) {
  add(parent, 'p', section.seeds > 1 ? `Means of ${section.seeds} seeds, with 95% confidence intervals.` : 'One seed. --repeat gives intervals.');
  section.failures.forEach((failure) => add(parent, 'p', failure, 'bad'));
  if (section.claims.length > 0) {
    addClaims(parent, section.claims);
  }
  if (section.axes.length > 0) {
    addSweep(parent, section);
  } else {
    const rows = (metrics) => metrics.map((metric) => [metric, withInterval(metric, section.points[0].estimates[metric], section.seeds)]);
    addTable(parent, ['metric', 'value'], rows(section.charts));
    addTable(addFolded(parent, 'All metrics'), ['metric', 'value'], rows(section.metrics));
  }
  const watched = section.points.filter((point) => point.run);
  if (watched.length > 0) {
    add(parent, 'h2', 'One run');
    addChoice(parent, section.axes.join(', '), watched.map((point) => point.labels.join(', ')), (place, i) => addRun(place, watched[i].run));
  }
  if (!section.ofPapers) {
    add(parent, 'h2', 'To repeat this');
    add(parent, 'pre', section.command);
  }
  add(addFolded(parent, 'The scenario in full, which matinee run takes as it is'), 'pre', section.scenario);
}

const sections = JSON.parse(document.getElementById('data').textContent);
if (!sections[0].ofPapers) {
  document.title = add(document.body, 'h1', sections[0].title).textContent;
  addSection(document.body, sections[0]);
} else {
  const verdicts = sections.flatMap((section) => section.claims.map((claim) => claim[4]));
  const tally = Object.keys(VERDICT_CLASSES).map((verdict) => `${verdicts.filter((it) => it === verdict).length} ${verdict}`);
  add(document.body, 'h1', 'The papers, run again');
  add(document.body, 'p', `${verdicts.length} claims: ${tally.join(', ')}. A figure with × is a ratio to the claim's rival.`);
  add(document.body, 'pre', sections[0].command);
  sections.forEach((section) => {
    add(document.body, 'h2', section.title);
    addSection(document.body, section);
  });
}
