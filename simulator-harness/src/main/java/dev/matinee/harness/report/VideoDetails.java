package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.metrics.LinkTraffic;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Collects what the report shows of a run's video: the traffic and the downloads over time, and the load of the map.
 */
final class VideoDetails {
    /** The rates of one period of the run. The components' names become fields of the page's data. */
    record TrafficBucket(double atS, double originMbps, double clusterMbps) {}

    /** The mean time from request to last byte, of the downloads that were asked for in one slice of the run. */
    record DownloadBucket(double atS, double downloadS) {}

    /** A site of the map. Its place is empty if it has no coordinates, and its server if it has none. */
    record SiteView(String name, String server, List<Double> place, boolean isOrigin) {}

    /**
     * A link of the map, with its mean traffic in each direction during the measured period.
     *
     * @param capacityMbps zero if the bandwidth is unlimited
     */
    record LinkView(int from, int to, double latencyMs, double forwardMbps, double backwardMbps, double capacityMbps) {}

    private static final int SLICES = 120;

    private final Scenario scenario;
    private final LinkLayout layout;
    private final List<TrafficBucket> traffic = new ArrayList<>();
    private final long[] measuredBytesByLink;
    private final List<DoubleSummaryStatistics> downloadMicros =
            Stream.generate(DoubleSummaryStatistics::new).limit(SLICES).toList();

    VideoDetails(Scenario scenario) {
        this.scenario = scenario;
        this.layout = scenario.links();
        this.measuredBytesByLink = new long[layout.linkCount()];
    }

    void addTraffic(LinkTraffic period) {
        long micros = period.toMicros() - period.fromMicros();
        if (micros == 0 || period.toMicros() > scenario.endMicros()) {
            return;
        }
        traffic.add(new TrafficBucket(
                ((double) period.fromMicros() + (double) micros / 2) / Micros.SECOND,
                megabitsPerSecond(period.bytesByLink().getLong(LinkLayout.ORIGIN_LINK), micros),
                megabitsPerSecond(period.bytesAcrossCluster(), micros)));
        if (period.fromMicros() >= scenario.warmUpMicros()) {
            Arrays.setAll(
                    measuredBytesByLink,
                    link -> measuredBytesByLink[link] + period.bytesByLink().getLong(link));
        }
    }

    private static double megabitsPerSecond(long bytes, long micros) {
        return (double) bytes * Byte.SIZE / (double) micros;
    }

    void addDownload(long arrivalMicros, long takenMicros) {
        int slice = (int) Math.min(SLICES - 1, (double) arrivalMicros * SLICES / (double) scenario.endMicros());
        downloadMicros.get(slice).accept((double) takenMicros);
    }

    /** Adds what was collected to the data of a run, in the form that {@code video.js} reads. */
    void addTo(Map<String, Object> data) {
        data.put("traffic", traffic);
        data.put("has_origin_traffic", layout.followsRequests());
        data.put("downloads", layout.isTimed() ? downloads() : List.of());
        layout.map().ifPresent(map -> {
            data.put(
                    "sites",
                    IntStream.range(0, map.sites().size())
                            .mapToObj(site -> siteView(map, site))
                            .toList());
            data.put(
                    "links",
                    IntStream.range(0, map.links().size())
                            .mapToObj(link -> linkView(map, link))
                            .toList());
        });
    }

    private List<DownloadBucket> downloads() {
        double sliceSeconds = (double) scenario.endMicros() / SLICES / Micros.SECOND;
        return IntStream.range(0, SLICES)
                .filter(slice -> downloadMicros.get(slice).getCount() > 0)
                .mapToObj(slice -> new DownloadBucket(
                        (slice + 0.5) * sliceSeconds, downloadMicros.get(slice).getAverage() / Micros.SECOND))
                .toList();
    }

    private SiteView siteView(SiteMap map, int site) {
        List<String> servers = scenario.deployment().serverNames();
        List<Double> place = map.sites()
                .get(site)
                .coordinates()
                .map(coordinates -> List.of(coordinates.longitude(), coordinates.latitude()))
                .orElse(List.of());
        return new SiteView(
                map.nameOf(site), site < servers.size() ? servers.get(site) : "", place, site == map.originSite());
    }

    private LinkView linkView(SiteMap map, int index) {
        SiteMap.Link link = map.links().get(index);
        long micros = Math.max(1, scenario.endMicros() - scenario.warmUpMicros());
        long capacity = layout.capacityOf(layout.mapLink(index, false));
        return new LinkView(
                link.from(),
                link.to(),
                link.km() * SiteMap.MICROS_PER_KM / Micros.MILLISECOND,
                megabitsPerSecond(measuredBytesByLink[layout.mapLink(index, false)], micros),
                megabitsPerSecond(measuredBytesByLink[layout.mapLink(index, true)], micros),
                capacity == LinkLayout.UNLIMITED ? 0 : (double) capacity / 1e6);
    }
}
