// Draws what a run's video cost, as VideoDetails collected it: the map with its links' load, and traffic over time.

const LOAD_COLORS = ['#9ecae1', '#0072b2', '#e69f00', ALARM];
/** With more sites than this, their names would cover the map, so they are left to the tooltips. */
const MAX_NAMED_SITES = 40;

/** Returns an [x, y] for each site. One without coordinates stands among its neighbours, or else all form a ring. */
function placeSites({ sites, links }) {
  const known = sites.filter((site) => site.place.length > 0);
  if (known.length < sites.length / 2) {
    return sites.map((site, i) => [Math.cos(2 * Math.PI * i / sites.length), Math.sin(2 * Math.PI * i / sites.length)]);
  }
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  // A degree of longitude is shorter away from the equator.
  const narrowing = Math.cos(mean(known.map((site) => site.place[1])) * Math.PI / 180);
  const project = (site) => [site.place[0] * narrowing, -site.place[1]];
  return sites.map((site, i) => {
    const neighbours = links.filter((link) => link.from === i || link.to === i).map((link) => sites[link.from + link.to - i]);
    const anchors = [[site], neighbours, known].map((some) => some.filter((one) => one.place.length > 0)).find((some) => some.length > 0);
    const shift = site.place.length > 0 ? 0 : 1;
    return [0, 1].map((axis) => mean(anchors.map((anchor) => project(anchor)[axis])) + shift);
  });
}

/** Returns a link's tooltip: its latency, and its traffic in each direction. */
function describeLink(sites, link) {
  const direction = (from, to, mbps) => `${sites[from].name} to ${sites[to].name}: ${figure('', mbps)} Mb/s`
    + (link.capacity_mbps > 0 ? ` of ${figure('', link.capacity_mbps)}` : '');
  return [direction(link.from, link.to, link.forward_mbps), direction(link.to, link.from, link.backward_mbps), `${figure('', link.latency_ms)} ms`].join('\n');
}

/** Appends the map. A link's width shows the traffic in its busier direction, and its colour the share in use. */
function addMap(parent, run) {
  const { sites, links } = run;
  const places = placeSites(run);
  const busier = (link) => Math.max(link.forward_mbps, link.backward_mbps);
  const most = Math.max(...links.map(busier), 0);
  const isLimited = links.some((link) => link.capacity_mbps > 0);
  const use = (link) => busier(link) / link.capacity_mbps;
  const colorOf = (link) => (link.capacity_mbps > 0 ? LOAD_COLORS[Math.min(3, Math.floor(4 * use(link)))] : '#aab4bf');
  const labelOf = (link) => (link.capacity_mbps > 0 ? `${Math.round(100 * use(link))}%` : figure('', Number(busier(link).toPrecision(2))));
  const remark = most === 0 ? 'the origin is behind the square'
    : `${isLimited ? 'mean use' : 'mean Mb/s'} of each link's busier direction; the widest carries ${figure('', most)} Mb/s; the origin is behind the square`;
  addChart(parent, 'The map', remark, {
    tooltip: {
      formatter: ({ dataType, dataIndex }) => (dataType === 'edge' ? describeLink(sites, links[dataIndex])
        : [sites[dataIndex].name, sites[dataIndex].server].filter(Boolean).join(': ')),
    },
    series: [{
      type: 'graph', layout: 'none', roam: 'move',
      data: sites.map((site, i) => ({
        name: `site ${i}`, x: places[i][0], y: places[i][1],
        symbol: site.is_origin ? 'rect' : 'circle', symbolSize: site.is_origin ? 15 : 10,
        itemStyle: { color: site.server ? '#222222' : '#aab4bf' },
        label: { show: sites.length <= MAX_NAMED_SITES, position: 'top', color: '#222222', textBorderColor: '#ffffff', textBorderWidth: 3, formatter: () => site.name },
      })),
      links: links.map((link) => ({
        source: link.from, target: link.to,
        lineStyle: { color: colorOf(link), opacity: 1, width: 1 + (most > 0 ? 8 * busier(link) / most : 0) },
        label: { show: most > 0 && links.length <= MAX_NAMED_SITES, fontSize: 11, color: '#555555', formatter: () => labelOf(link) },
      })),
    }],
  }, 520);
}

function addVideo(parent, run) {
  if (run.traffic.length === 0 && !run.sites) {
    return;
  }
  add(parent, 'h3', 'Video');
  if (run.sites) {
    addMap(parent, run);
  }
  const overTime = add(parent, 'div', '', 'charts');
  if (run.has_origin_traffic) {
    addTimeline(overTime, run, 'origin_mbps', 'Origin traffic, Mb/s', run.traffic);
  }
  if (run.traffic.length > 0) {
    addTimeline(overTime, run, 'cluster_mbps', 'Video across the cluster, Mb/s', run.traffic);
  }
  if (run.downloads.length > 0) {
    addTimeline(overTime, run, 'download_s', 'Mean time from request to last byte, s', run.downloads);
  }
  const busiest = groupOf(run.metrics, 'link_use.').sort((a, b) => b[1] - a[1]).slice(0, 7);
  addBars(overTime, 'The busiest links', 'mean share in use', '', busiest);
}
