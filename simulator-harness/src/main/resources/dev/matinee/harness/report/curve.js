// The entry point of the page of `matinee size`. It reads the JSON that CurveReport embeds, and draws the hit ratios
// against the capacity on a logarithmic axis.

const report = JSON.parse(document.getElementById('data').textContent);
const capacityLabel = (capacity) => figure(report.counts_videos ? 'objects' : 'bytes', capacity);

/** Returns the line of one field of the curve's points. */
function curveLine(field, lineStyle) {
  return {
    name: field, type: 'line', symbol: 'circle', symbolSize: report.curve.length > 40 ? 2 : 6, lineStyle,
    data: report.curve.map((point) => [point.capacity_bytes, point[field]]),
  };
}

/** Returns thin lines at both ends of a field's confidence intervals, or none if every point is exact. */
function intervalLines(field, color) {
  const ends = report.curve.every((point) => point.exact) ? [] : [-1, 1];
  return ends.map((side) => ({
    name: field, type: 'line', symbol: 'none', silent: true, tooltip: { show: false }, itemStyle: { color }, lineStyle: { width: 1, opacity: 0.4 },
    data: report.curve.map((point) => [point.capacity_bytes, point[field] + side * point[`${field}_error`]]),
  }));
}

/** Returns lines at the target and at the least capacity that reaches it. */
function targetLines() {
  const least = report.capacity_for_target_bytes;
  return {
    type: 'line', data: [],
    markLine: {
      symbol: 'none', silent: true, precision: 6, lineStyle: { color: ALARM }, label: { color: ALARM, position: 'insideEndTop' },
      data: [
        ...(report.target ? [{ yAxis: report.target, label: { formatter: `target ${report.target} of the bytes`, position: 'insideStartTop' } }] : []),
        ...(least ? [{ xAxis: least, label: { formatter: capacityLabel(least) } }] : []),
      ],
    },
  };
}

function addCurveChart(parent) {
  const capacities = [...report.curve.map((point) => point.capacity_bytes), report.capacity_for_target_bytes].filter(Boolean);
  const ratios = ['hit_ratio', 'byte_hit_ratio'];
  addChart(parent, `Hit ratios of ${report.policy}`, 'capacity on a log scale', {
    legend: { data: [...ratios, 'warm_up_ratio'] },
    grid: { left: 12, right: 36, top: 40, bottom: 36, containLabel: true },
    tooltip: {
      trigger: 'axis',
      formatter: (items) => [capacityLabel(items[0].value[0]), ...items.map((item) => `${item.seriesName} ${figure('', item.value[1])}`)].join('\n'),
    },
    xAxis: {
      type: 'log', name: report.counts_videos ? 'capacity in objects' : 'capacity', nameLocation: 'middle', nameGap: 30,
      min: 10 ** Math.floor(Math.log10(Math.min(...capacities))), max: 10 ** (Math.floor(Math.log10(Math.max(...capacities))) + 1),
      axisLabel: { formatter: capacityLabel },
    },
    yAxis: { type: 'value', min: 0, max: 1, axisLine: { show: false }, axisTick: { show: false } },
    series: [
      // The two ratios are equal if all videos have one size, so the second line is dashed to let the first show.
      { ...curveLine(ratios[0], { width: 3 }), itemStyle: { color: COLORS[0] } },
      { ...curveLine(ratios[1], { type: 'dashed' }), itemStyle: { color: COLORS[1] } },
      { ...curveLine('warm_up_ratio', { type: 'dotted' }), symbol: 'none', itemStyle: { color: '#888888' } },
      ...ratios.flatMap((field, i) => intervalLines(field, COLORS[i])),
      targetLines(),
    ],
  }, 440);
}

document.title = add(document.body, 'h1', `Cache sizes for ${report.title}`).textContent;
if (report.answer) {
  add(add(document.body, 'p'), 'strong', report.answer);
}
addCurveChart(document.body);
add(document.body, 'p', report.remarks.join(' '));
addTable(document.body, report.table[0], report.table.slice(1));
add(document.body, 'h2', 'To repeat this');
add(document.body, 'pre', report.command);
