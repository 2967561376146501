// The building blocks of the report page: elements, tables, charts and number formats. HtmlReport inlines this file
// and those of one page as one script. Names from a user's files are only ever inserted as text, never as HTML.

const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#6a3d9a', '#555555', '#8c564b', '#a6a600'];
const ALARM = '#b3261e';

/** Appends an element with this text and CSS class, both optional, and returns it. */
function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? '';
  element.className = className ?? '';
  return element;
}

function addTable(parent, headings, rows) {
  const table = add(parent, 'table');
  const head = table.createTHead().insertRow();
  headings.forEach((heading) => add(head, 'th', heading));
  const body = table.createTBody();
  rows.forEach((cells) => {
    const row = body.insertRow();
    cells.forEach((cell) => add(row, 'td', cell));
  });
  return table;
}

/** Appends a collapsed section that opens on a click, and returns it. */
function addFolded(parent, title) {
  const folded = add(parent, 'details');
  add(folded, 'summary', title);
  return folded;
}

/** Appends a drop-down list and a container, which draw(container, index) fills anew whenever the choice changes. */
function addChoice(parent, label, options, draw) {
  const select = add(add(parent, 'label', label), 'select');
  options.forEach((option) => add(select, 'option', option));
  select.parentElement.hidden = options.length < 2;
  const place = add(parent, 'div');
  select.onchange = () => {
    place.querySelectorAll('.chart').forEach((old) => echarts.dispose(old));
    place.replaceChildren();
    draw(place, select.selectedIndex);
  };
  select.onchange();
}

/** Appends a captioned ECharts chart. Its tooltips are drawn as rich text, since the default mode would parse HTML. */
function addChart(parent, title, remark, option, height = 320) {
  const figure = add(parent, 'figure');
  add(add(figure, 'figcaption', title), 'small', remark);
  const place = add(figure, 'div', '', 'chart');
  place.style.height = `${height}px`;
  const chart = echarts.init(place, null, { renderer: 'svg' });
  chart.setOption({
    animation: false,
    color: COLORS,
    grid: { left: 12, right: 28, top: 16, bottom: 28, containLabel: true },
    ...option,
    tooltip: { renderMode: 'richText', confine: true, ...option.tooltip },
  });
  new ResizeObserver(() => chart.isDisposed() || chart.resize()).observe(place);
}

/** Formats a value for display: as a size if the name contains "bytes". A list is joined with commas. */
function figure(name, value) {
  if (typeof value !== 'number') {
    return [value].flat().join(', ');
  }
  if (name.includes('bytes') && Math.abs(value) >= 1) {
    const step = Math.min(5, Math.floor(Math.log10(Math.abs(value)) / 3));
    return `${Number((value / 1000 ** step).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB', 'PB'][step]}`;
  }
  return value.toLocaleString('en', Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

/** Formats a mean, with its 95% confidence interval if there were several seeds. */
function withInterval(name, estimate, seeds) {
  if (!estimate) {
    return '-';
  }
  return figure(name, estimate.mean) + (seeds > 1 ? ` ± ${figure(name, Number(estimate.ci95.toPrecision(2)))}` : '');
}

function distinct(values) {
  return [...new Set(values)];
}
