// Draws what a run's viewers saw, as PlaybackDetails collected it, and sets real proxies beside virtual time.

/** Appends the charts of all viewers over time, and of one viewer's buffer around each fault. */
function addPlayback(parent, run) {
  if (!run.playback) {
    return;
  }
  const { timeline, baseline, buffers } = run.playback;
  add(parent, 'h3', 'What viewers saw');
  const charts = add(parent, 'div', '', 'charts');
  const remark = baseline.length > 0 ? 'dashed: without the faults' : '';
  const view = { baseline, remark, toS: Math.ceil(Math.max(run.end_s, run.playback.end_s)) };
  const whilePlaying = (slices) => slices.filter((slice) => slice.played_mbps > 0);
  addTimeline(charts, run, 'viewers_stalled', 'Viewers who are stalled', timeline, view);
  addTimeline(charts, run, 'stall_s', 'Stalled time so far, s', timeline, view);
  addTimeline(charts, run, 'played_mbps', 'Mean bit rate played, Mb/s', whilePlaying(timeline), { ...view, baseline: whilePlaying(baseline) });
  addTimeline(charts, run, 'viewers_watching', 'Viewers who are playing or stalled', timeline, view);
  buffers.forEach((buffer) => addTimeline(charts, run, 'buffer_s', `The buffer of ${buffer.viewer}, s`, buffer.points, {
    baseline: buffer.baseline,
    remark: [buffer.fault ? `worst hit by ${buffer.fault}` : 'the viewer who fared worst', remark].filter(Boolean).join('; '),
    fromS: Math.floor(buffer.points[0].at_s),
    toS: Math.ceil(buffer.points.at(-1).at_s),
  }));
}

/** Appends the figures of real proxies beside those of virtual time, if the run had real proxies. */
function addPrediction(parent, run) {
  if (!run.prediction) {
    return;
  }
  const { rows, headlines } = run.prediction;
  const headings = ['metric', 'real', 'virtual', 'difference', ''];
  add(parent, 'h3', 'Real proxies beside virtual time');
  addTable(parent, headings, rows.filter(([name]) => headlines.includes(name)));
  addTable(addFolded(parent, 'All metrics, real and virtual'), headings, rows);
}
