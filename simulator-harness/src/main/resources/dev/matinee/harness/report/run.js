// Draws the details of one run, as RunDetails collected them: metrics over time, the cost of each fault, message
// counts, and sequence diagrams of single requests.

/**
 * Appends a chart of one field of some slices of time, with the warm-up shaded and the fault script's steps marked. The
 * view may give the times to show, a remark, and the slices of the run without faults.
 */
function addTimeline(parent, run, field, title, slices = run.timeline, view = {}) {
  const { fromS = 0, toS = run.end_s, remark = '', baseline = [] } = view;
  const [unit, seconds] = toS > 10800 ? ['hours', 3600] : toS > 300 ? ['minutes', 60] : ['seconds', 1];
  const pointsOf = (some) => some.map((slice) => [slice.at_s / seconds, slice[field]]);
  addChart(parent, title, [remark, run.warm_up_s > fromS ? 'the warm-up is shaded' : ''].filter(Boolean).join('; '), {
    tooltip: { trigger: 'axis', formatter: ([at]) => `${figure('', at.value[0])} ${unit}: ${figure('', at.value[1])}` },
    xAxis: { type: 'value', name: unit, nameLocation: 'middle', nameGap: 26, min: fromS / seconds, max: toS / seconds, axisLabel: { formatter: (at) => figure('', at) } },
    yAxis: { type: 'value' },
    series: [{
      type: 'line', showSymbol: false, data: pointsOf(slices),
      markArea: { silent: true, itemStyle: { color: '#00000010' }, data: [[{ xAxis: 0 }, { xAxis: run.warm_up_s / seconds }]] },
      markLine: {
        silent: true, symbol: 'none', precision: 6,
        data: run.script.map(([at, text, isFault]) => ({
          xAxis: at / seconds,
          lineStyle: { color: isFault ? ALARM : COLORS[2] },
          label: { position: 'insideEndTop', color: isFault ? ALARM : COLORS[2], formatter: () => text },
        })),
      },
    }, {
      type: 'line', showSymbol: false, silent: true, z: 1, lineStyle: { color: '#8a949e', type: 'dashed', width: 1.5 }, data: pointsOf(baseline),
    }],
  }, 260);
}

/** Appends a bar chart of the [name, value] entries that are above zero, if there are any. */
function addBars(parent, title, remark, unit, entries) {
  const bars = entries.filter(([, value]) => value > 0).sort((a, b) => a[1] - b[1]);
  if (bars.length > 0) {
    addChart(parent, title, remark, {
      grid: { left: 12, right: 70, top: 10, bottom: 6, containLabel: true },
      xAxis: { type: 'value', splitNumber: 3, axisLabel: { formatter: (value) => figure(unit, value) } },
      yAxis: { type: 'category', data: bars.map(([name]) => name) },
      series: [{
        type: 'bar', silent: true, barMaxWidth: 24, data: bars.map(([, value]) => value),
        label: { show: true, position: 'right', formatter: (bar) => figure(unit, bar.value) },
      }],
    }, 60 + 32 * bars.length);
  }
}

/** Returns [name, value] for each metric whose name has this prefix and suffix, with both cut off. */
function groupOf(figures, prefix, suffix = '') {
  return Object.entries(figures)
    .filter(([name]) => name.startsWith(prefix) && name.endsWith(suffix))
    .map(([name, value]) => [name.slice(prefix.length, name.length - suffix.length), value]);
}

/** Appends a heat map of the messages from each server (a row) to each other (a column). */
function addMatrix(parent, { names, messages }) {
  const cells = messages.flatMap((row, from) => row.map((count, to) => [to, from, count])).filter((cell) => cell[2] > 0);
  if (cells.length > 0) {
    const most = Math.max(...cells.map((cell) => cell[2]));
    addChart(parent, 'Messages between servers', 'from a row to a column', {
      grid: { left: 12, right: 90, top: 10, bottom: 6, containLabel: true },
      tooltip: { formatter: ({ value }) => `${names[value[1]]} to ${names[value[0]]}: ${figure('', value[2])}` },
      xAxis: { type: 'category', data: names, axisLabel: { rotate: names.length > 6 ? 45 : 0 } },
      yAxis: { type: 'category', data: names, inverse: true },
      visualMap: { min: 0, max: most, right: 0, top: 'middle', text: [figure('', most), '0'], inRange: { color: ['#eef5fa', COLORS[0]] } },
      series: [{ type: 'heatmap', data: cells, label: { show: names.length <= 8, formatter: ({ value }) => figure('', value[2]) } }],
    }, 360);
  }
}

/** Appends the sequence diagram of one request: a column for each party, and an arrow for each message. */
function addRequestTrace(parent, trace) {
  const parties = distinct(trace.steps.flatMap((step) => [step.from, step.to]));
  const start = trace.steps[0].at_us;
  const since = (step) => (step.at_us - start < 1e6 ? `${figure('', (step.at_us - start) / 1e3)} ms` : `${figure('', (step.at_us - start) / 1e6)} s`);
  const arrows = trace.steps.map((step, i) => [{
    coord: [parties.indexOf(step.from), i],
    lineStyle: { type: step.lost ? 'dashed' : 'solid', color: step.lost ? ALARM : [step.from, step.to].includes('client') ? COLORS[7] : COLORS[0] },
    label: { position: 'insideMiddleTop', distance: 4, formatter: () => `${step.type}, ${step.bytes} B${step.lost ? ', lost' : ''}` },
  }, { coord: [parties.indexOf(step.to), i] }]);
  addChart(parent, `Request ${trace.request}: ${trace.outcome}`, trace.cut ? 'its first messages' : '', {
    grid: { left: 70, right: 40, top: 36, bottom: 4 },
    xAxis: {
      type: 'category', data: parties, position: 'top', boundaryGap: false, axisLine: { show: false }, axisTick: { show: false },
      axisLabel: { interval: 0, fontWeight: 'bold' }, splitLine: { show: true, interval: 0, lineStyle: { color: '#aab4bf' } },
    },
    yAxis: {
      type: 'category', data: trace.steps.map(since), inverse: true, axisLine: { show: false }, axisTick: { show: false },
      axisLabel: { interval: 0 },
    },
    series: [{ type: 'line', data: [], markLine: { silent: true, symbol: ['none', 'arrow'], symbolSize: 8, data: arrows } }],
  }, 44 + 28 * trace.steps.length);
}

function addRun(parent, run) {
  add(parent, 'p', `Seed ${run.seed}, digest ${run.digest}.`);
  addPrediction(parent, run);
  const overTime = add(parent, 'div', '', 'charts');
  addTimeline(overTime, run, 'hit_ratio', 'Hit ratio');
  addTimeline(overTime, run, 'answer_wait_ms', 'Mean wait for an answer, ms');
  addTimeline(overTime, run, 'messages_per_s', 'Messages a second');
  addBars(overTime, 'Requests by outcome', '', '', groupOf(run.metrics, 'outcomes.'));
  if (run.failover.length > 0) {
    add(parent, 'h3', 'What each fault cost');
    const fields = distinct(run.failover.flatMap(Object.keys)).slice(1);
    addTable(parent, ['', ...run.failover.map((fault) => fault.fault)],
      fields.map((field) => [field, ...run.failover.map((fault) => figure(field, fault[field] ?? '-'))]));
  }
  addFaultClips(parent, run.clips);
  addPlayback(parent, run);
  addVideo(parent, run);
  add(parent, 'h3', run.metrics.messages > 0 ? 'Messages' : 'The servers sent no messages');
  const traffic = add(parent, 'div', '', 'charts');
  addBars(traffic, 'Messages by type', '', '', groupOf(run.metrics, 'messages_by_type.'));
  addBars(traffic, 'Bytes by type', '', 'bytes', groupOf(run.metrics, 'message_bytes_by_type.'));
  addMatrix(traffic, run.matrix);
  addBars(traffic, 'Bytes on the wire between JVMs', 'the payload is a part of the protocol\'s', 'bytes', groupOf(run.wire, '', '_bytes'));
  add(parent, 'h3', 'Single requests');
  const traces = add(parent, 'div', '', 'charts');
  run.stories.forEach((trace) => addRequestTrace(traces, trace));
}
