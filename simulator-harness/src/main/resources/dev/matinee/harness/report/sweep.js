// Draws the charts of a sweep. Each shows one metric against the last swept key, with a curve for each value of the
// key before it. The values of any earlier keys are chosen from a drop-down list.

// The y axis is logarithmic if the largest mean is more than this many times the smallest positive one.
const LOG_ABOVE_RANGE = 200;
const UNITS = {
  '': 1, B: 1, kB: 1e3, MB: 1e6, GB: 1e9, TB: 1e12, PB: 1e15, KiB: 2 ** 10, MiB: 2 ** 20, GiB: 2 ** 30, TiB: 2 ** 40,
  us: 1e-6, ms: 1e-3, s: 1, m: 60, h: 3600, d: 86400, objects: 1,
};

/** Returns the amount that a label such as "5 GB" or "30m" stands for, or NaN unless it is a number and optional unit. */
function amountOf(label) {
  const parts = /^([\d.]+) ?([a-zA-Z]*)$/.exec(label);
  return parts ? parts[1] * UNITS[parts[2]] : NaN;
}

/**
 * Returns the x position of each label: its amount, or the logarithm if each amount is about double the one before or
 * more. Returns null unless the labels are two or more distinct amounts, and the caller then spaces them evenly.
 */
function positionsOf(labels) {
  const amounts = labels.map(amountOf);
  if (amounts.some(Number.isNaN) || distinct(amounts).length < Math.max(2, labels.length)) {
    return null;
  }
  const logs = amounts.map(Math.log);
  const doubles = labels.length > 2 && logs.slice(1).every((log, i) => log - logs[i] >= Math.log(1.9) && amounts[i] > 0);
  return doubles ? logs : amounts;
}

/** Returns an ECharts series that draws a confidence interval for each [x, low, high]. */
function errorBars(name, color, bars) {
  return {
    name, type: 'custom', silent: true, z: 5, data: bars, encode: { x: 0, y: [1, 2] }, clip: true,
    itemStyle: { color },
    renderItem: (params, api) => {
      const [x, low] = api.coord([api.value(0), api.value(1)]);
      const high = api.coord([api.value(0), api.value(2)])[1];
      const line = (x1, y1, x2, y2) => ({ type: 'line', shape: { x1, y1, x2, y2 }, style: { stroke: color, lineWidth: 1.5 } });
      return { type: 'group', children: [line(x, low, x, high), line(x - 4, low, x + 4, low), line(x - 4, high, x + 4, high)] };
    },
  };
}

/** Returns an invisible series that labels each swept value, since the axis's own ticks would fall between them. */
function ticks(labels, positions) {
  return {
    type: 'scatter', symbolSize: 0, silent: true, yAxisIndex: 1, data: positions.map((x) => [x, 0]),
    itemStyle: { opacity: 1 },
    label: { show: true, position: 'bottom', distance: 8, color: '#5d6b7a', formatter: (tick) => labels[tick.dataIndex] },
    labelLayout: { hideOverlap: true },
  };
}

function addSweepChart(parent, section, points, metric) {
  const last = section.axes.length - 1;
  const labels = distinct(points.map((point) => point.labels[last]));
  const curveOf = (point) => point.labels[last - 1] ?? metric;
  const curves = distinct(points.map(curveOf));
  const measured = points.filter((point) => point.estimates[metric]);
  const positive = measured.map((point) => point.estimates[metric].mean).filter((mean) => mean > 0);
  const log = Math.max(...positive) > LOG_ABOVE_RANGE * Math.min(...positive);
  const drawn = measured.filter((point) => !log || point.estimates[metric].mean > 0);
  const amounts = positionsOf(labels);
  const positions = amounts ?? labels.map((label, i) => i);
  const margin = amounts ? (Math.max(...amounts) - Math.min(...amounts)) / 25 : 0.5;

  const series = curves.flatMap((name, c) => {
    const color = COLORS[c % COLORS.length];
    // Evenly spaced values get no connecting line, and each curve is shifted sideways so that its markers stay visible.
    const shift = amounts ? 0 : (c - (curves.length - 1) / 2) * Math.min(0.15, 0.7 / curves.length);
    const own = drawn.filter((point) => curveOf(point) === name)
      .map((point) => ({ x: positions[labels.indexOf(point.labels[last])] + shift, point, ...point.estimates[metric] }))
      .sort((a, b) => a.x - b.x);
    const line = {
      name, type: 'line', symbol: 'circle', symbolSize: amounts ? 6 : 8, itemStyle: { color }, lineStyle: { width: amounts ? 2 : 0 },
      data: own.map((at) => ({ value: [at.x, at.mean], tip: `${at.point.labels.join(', ')}\n${withInterval(metric, at, section.seeds)}` })),
    };
    const bars = own.map((at) => [at.x, Math.max(at.mean - at.ci95, log ? at.mean / 10 : 0), at.mean + at.ci95]);
    return section.seeds > 1 ? [line, errorBars(name, color, bars)] : [line];
  });
  const zeros = distinct(measured.filter((point) => !drawn.includes(point)).map((point) => point.labels[Math.max(0, last - 1)]));
  addChart(parent, metric, log ? `log scale${zeros.length ? `; zeros are not drawn: ${zeros.join(', ')}` : ''}` : '', {
    legend: { show: last > 0, data: curves },
    grid: { left: 12, right: 28, top: last > 0 ? 34 + 22 * Math.floor(curves.join('        ').length / 80) : 16, bottom: 46, containLabel: true },
    tooltip: { formatter: (item) => item.data.tip },
    xAxis: {
      type: 'value', name: section.axes[last], nameLocation: 'middle', nameGap: 28,
      min: Math.min(...positions) - margin, max: Math.max(...positions) + margin,
      axisLabel: { show: false }, axisTick: { show: false }, splitLine: { show: false }, axisLine: { onZero: false },
    },
    yAxis: [
      { type: log ? 'log' : 'value', axisLine: { show: false }, axisTick: { show: false }, axisLabel: { formatter: (value) => figure(metric, value) } },
      { type: 'value', show: false, min: 0, max: 1 },
    ],
    series: [...series, ticks(labels, positions)],
  });
}

function addSweep(parent, section) {
  const outer = Math.max(0, section.axes.length - 2);
  const sliceOf = (point) => point.labels.slice(0, outer).join(', ');
  const slices = distinct(section.points.map(sliceOf));
  addChoice(parent, section.axes.slice(0, outer).join(', '), slices, (place, slice) => {
    const points = section.points.filter((point) => sliceOf(point) === slices[slice]);
    const charts = add(place, 'div', '', 'charts');
    section.charts.forEach((metric) => addSweepChart(charts, section, points, metric));
    addChoice(place, 'Draw another metric', ['', ...section.metrics], (extra, choice) => {
      if (choice > 0) {
        addSweepChart(extra, section, points, section.metrics[choice - 1]);
      }
    });
  });
  addTable(addFolded(parent, 'These figures as a table'), [...section.axes, ...section.charts], section.points.map((point) => [
    ...point.labels, ...section.charts.map((metric) => withInterval(metric, point.estimates[metric], section.seeds)),
  ]));
}
