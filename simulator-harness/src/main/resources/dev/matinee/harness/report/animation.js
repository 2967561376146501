// Plays a clip, as the class Clip collects it: a box for each server with its contents, and the messages that move
// between the boxes. The picture at any step is worked out from the start, so the slider can jump anywhere.

const CLIENT = 'client';
const MAX_SERVERS_DRAWN = 24;
const OTHER_SERVERS = 'other servers';
const MAX_WAITING_DRAWN = 30;
const STEP_MILLIS = { slow: 2000, normal: 900, fast: 250 };

/** For each kind of step with a message, the shares of its way at which the message starts and ends. */
const JOURNEYS = { send: [0, 0.4], deliver: [0.4, 1], drop: [0.4, 0.5], pass: [0, 1], lose: [0, 0.5] };

/** Returns the servers, the messages in flight, and the texts that apply after this many steps. */
function sceneAfter(clip, count) {
  const scene = { servers: { ...clip.servers }, waiting: new Map(), note: '', caption: null, step: clip.steps[count - 1] };
  for (const step of clip.steps.slice(0, count)) {
    Object.assign(scene.servers, step.servers);
    scene.note = step.note ?? scene.note;
    scene.caption = step.from ? scene.caption : step;
    if (step.kind === 'send') {
      scene.waiting.set(step.id, step);
    } else if (step.kind === 'clear') {
      scene.waiting.clear();
    } else if (step.kind === 'deliver' || step.kind === 'drop') {
      scene.waiting.delete(step.id);
    }
  }
  return scene;
}

/** Returns the servers that get a box of their own. Of a large cluster, those are the first that take part. */
function serversToDraw(clip) {
  const all = distinct([...Object.keys(clip.servers), ...clip.steps.flatMap((step) => Object.keys(step.servers))]);
  const involved = clip.steps.flatMap((step) => [step.from, step.to]).filter((name) => name && name !== CLIENT);
  const chosen = new Set(distinct([...involved, ...all]).slice(0, MAX_SERVERS_DRAWN));
  return [...all.filter((name) => chosen.has(name)), ...(all.length > chosen.size ? [OTHER_SERVERS] : [])];
}

function timeText(micros) {
  const seconds = micros / 1e6;
  const clock = `${Math.floor(seconds / 3600)}:${String(Math.floor(seconds / 60) % 60).padStart(2, '0')}:`;
  return seconds < 60 ? `${seconds.toFixed(3)} s` : clock + (seconds % 60).toFixed(3).padStart(6, '0');
}

function stepText(step) {
  const verbs = { send: 'sends to', pass: 'to', deliver: 'reaches', drop: 'fails to reach', lose: 'fails to reach' };
  const subject = ['send', 'pass', 'local'].includes(step.kind) ? step.from : `A message from ${step.from}`;
  return step.to ? `${subject} ${verbs[step.kind]} ${step.to}: ${step.text}` : `${subject} ${step.text}`;
}

/** The boxes of a clip's servers, and the messages over them. */
class Stage {
  constructor(parent, clip) {
    this.element = add(parent, 'div', '', 'stage');
    this.lines = this.element.appendChild(document.createElementNS('http://www.w3.org/2000/svg', 'svg'));
    this.boxes = new Map([[CLIENT, add(this.element, 'div', '', 'server clients')]]);
    add(this.boxes.get(CLIENT), 'b', 'clients');
    serversToDraw(clip).forEach((name) => this.boxes.set(name, add(this.element, 'div', '', 'server')));
    // Every box is as high as the fullest will be, so that nothing moves but the messages.
    const pictures = [clip.servers, ...clip.steps.map((step) => step.servers)].flatMap(Object.values);
    const rowsOf = (picture) => picture.lines.reduce((rows, line) => rows + Math.ceil(line.length / 36), 0);
    this.boxHeight = 58 + 17 * pictures.reduce((most, picture) => Math.max(most, rowsOf(picture)), 0);
  }

  /** Three servers stand in a triangle, so that no message has to cross a box. */
  layOut() {
    const servers = this.boxes.size - 1;
    const columns = Math.min(servers, servers <= 4 ? 2 : servers <= 9 ? 3 : 4, Math.max(2, Math.floor(this.element.clientWidth / 220)));
    this.boxes.get([...this.boxes.keys()].at(-1)).classList.toggle('centred', servers === 3);
    this.element.style.gridTemplateColumns = `repeat(${columns}, minmax(0, 270px))`;
    this.element.style.columnGap = `${Math.min(220, this.element.clientWidth / (2 + 2 * columns))}px`;
  }

  boxOf(name) {
    return this.boxes.get(name) ?? this.boxes.get(OTHER_SERVERS);
  }

  drawServer(name, picture, isActive) {
    const box = this.boxes.get(name);
    box.replaceChildren();
    box.style.minHeight = `${this.boxHeight}px`;
    box.className = `server${picture.status ? ' faulty' : isActive ? ' active' : ''}`;
    add(box, 'b', name);
    add(box, 'span', picture.status, 'bad');
    if (picture.capacity_bytes > 0) {
      const fill = add(box, 'div', '', 'fill');
      add(fill, 'meter').value = picture.used_bytes / picture.capacity_bytes;
      add(fill, 'span', `${figure('bytes', picture.used_bytes)} of ${figure('bytes', picture.capacity_bytes)}`);
    }
    picture.lines.forEach((line) => add(box, 'div', line));
  }

  /** Returns where the straight line from the middle of one box to that of another leaves the first. */
  edgeOf(name, towards) {
    const [box, other] = [this.boxOf(name), this.boxOf(towards)];
    const middle = (it) => [it.offsetLeft + it.offsetWidth / 2, it.offsetTop + it.offsetHeight / 2];
    const [[x, y], [otherX, otherY]] = [middle(box), middle(other)];
    const share = Math.min(box.offsetWidth / 2 / Math.abs(otherX - x), box.offsetHeight / 2 / Math.abs(otherY - y), 1);
    return [x + (otherX - x) * share, y + (otherY - y) * share];
  }

  /** Draws a message at the end of its journey, and moves it there from the start if millis is above zero. */
  drawMessage(step, journey, style, millis, stackedOn) {
    const [from, to] = [this.edgeOf(step.from, step.to), this.edgeOf(step.to, step.from)];
    const line = this.lines.appendChild(document.createElementNS(this.lines.namespaceURI, 'line'));
    Object.entries({ x1: from[0], y1: from[1], x2: to[0], y2: to[1], class: style }).forEach(([name, value]) => line.setAttribute(name, value));
    const place = (share) => ({ left: `${from[0] + (to[0] - from[0]) * share}px`, top: `${from[1] + (to[1] - from[1]) * share + 20 * stackedOn}px` });
    const label = add(this.element, 'div', step.text.split(' ')[0], `message ${style}`);
    Object.assign(label.style, place(journey[1]));
    if (millis > 0 && !matchMedia('(prefers-reduced-motion: reduce)').matches) {
      label.animate(journey.map(place), { duration: millis, easing: 'ease-in-out' });
    }
  }

  draw(scene, millis) {
    const { step } = scene;
    const active = step && (step.kind === 'deliver' || step.kind === 'pass' ? step.to : step.from);
    [...this.boxes.keys()].slice(1).forEach((name) => this.drawServer(name, scene.servers[name] ?? { status: '', lines: [] }, name === active));
    this.layOut();
    this.lines.replaceChildren();
    this.element.querySelectorAll('.message').forEach((old) => old.remove());
    const onSameWay = new Map();
    const stack = (message) => {
      const way = [message.from, message.to].sort().join(' ');
      return onSameWay.set(way, (onSameWay.get(way) ?? -1) + 1).get(way);
    };
    [...scene.waiting.values()].filter((message) => message !== step).slice(0, MAX_WAITING_DRAWN)
      .forEach((message) => this.drawMessage(message, JOURNEYS.send, 'waiting', 0, stack(message)));
    if (step?.to) {
      const isLost = step.kind === 'drop' || step.kind === 'lose';
      this.drawMessage(step, JOURNEYS[step.kind], isLost ? 'lost' : '', millis, step.kind === 'send' || isLost ? stack(step) : 0);
    }
  }
}

/** Appends the animation of a clip, with its controls. */
function addAnimation(parent, clip) {
  const frame = add(parent, 'div', '', 'animation');
  const controls = add(frame, 'div', '', 'controls');
  const [back, play, forward] = ['Back', 'Play', 'Step'].map((label) => add(controls, 'button', label));
  const slider = Object.assign(add(controls, 'input'), { type: 'range', min: 0, max: clip.steps.length, value: 0, ariaLabel: 'Step' });
  const speed = Object.assign(add(controls, 'select'), { ariaLabel: 'Speed' });
  Object.keys(STEP_MILLIS).forEach((name) => add(speed, 'option', name));
  speed.value = 'normal';
  const position = add(controls, 'output');
  const [note, command, event] = ['note', 'command', 'event'].map((className) => add(frame, 'p', '', className));
  note.hidden = !clip.steps.some((step) => step.note);
  const stage = new Stage(frame, clip);
  let timer = null;

  function show(count, moves) {
    slider.value = count;
    const scene = sceneAfter(clip, slider.valueAsNumber);
    position.textContent = `${slider.value} of ${clip.steps.length}, at ${timeText((scene.step ?? clip.steps[0])?.at_us ?? 0)}`;
    note.textContent = scene.note || (clip.steps[0]?.note ?? '');
    command.textContent = scene.caption?.text ?? '';
    command.classList.toggle('bad', scene.caption?.kind === 'fault');
    event.textContent = scene.step?.from ? stepText(scene.step) : '';
    stage.draw(scene, moves ? 0.7 * STEP_MILLIS[speed.value] : 0);
  }

  function pause() {
    clearTimeout(timer);
    timer = null;
    play.textContent = 'Play';
  }

  function advance() {
    show(slider.valueAsNumber + 1, true);
    timer = setTimeout(advance, STEP_MILLIS[speed.value]);
    if (slider.valueAsNumber === clip.steps.length || !frame.isConnected) {
      pause();
    }
  }

  play.onclick = () => {
    if (timer !== null) {
      pause();
      return;
    }
    slider.value = slider.valueAsNumber === clip.steps.length ? 0 : slider.value;
    play.textContent = 'Pause';
    advance();
  };
  const jumpBy = (steps) => () => {
    pause();
    show(slider.valueAsNumber + steps, steps > 0);
  };
  [back.onclick, slider.oninput, forward.onclick] = [jumpBy(-1), jumpBy(0), jumpBy(1)];
  new ResizeObserver(() => show(slider.valueAsNumber, false)).observe(controls);
  show(0, false);
  if (clip.cut) {
    add(parent, 'p', `Only the first ${figure('', clip.steps.length)} steps are shown, so that the page stays small.`);
  }
}

/** Appends the clips of a run, one for the moments around each of its faults. */
function addFaultClips(parent, clips) {
  if (clips?.length > 0) {
    add(parent, 'h3', 'Step by step');
    addChoice(parent, 'Around', clips.map((clip) => clip.title), (place, i) => addAnimation(place, clips[i]));
  }
}
