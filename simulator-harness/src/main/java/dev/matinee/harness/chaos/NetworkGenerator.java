package dev.matinee.harness.chaos;

import com.typesafe.config.ConfigUtil;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.topology.MapInliner;
import dev.matinee.protocol.transfer.TransferSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.ListSampler;

/**
 * Draws the bandwidths of a chaos case whose scenario makes video cost bandwidth, and the cuts of its map if it has
 * one. The draws come from a random stream of their own, so a seed's other faults are the same with and without them.
 */
final class NetworkGenerator {
    private static final int MAX_CUTS = 4;

    private final UniformRandomProvider random;

    private final Optional<SiteMap> map;

    NetworkGenerator(Settings scenario, UniformRandomProvider random) {
        this.random = random;

        this.map = SiteMap.read(MapInliner.inline(scenario));
    }

    /**
     * Returns the overrides for a case with these settings. Its clients ask for about 230 Mb/s in all, so the
     * bandwidths range from ample to overloaded.
     */
    List<String> overridesFor(Settings drawn) {
        List<String> overrides = new ArrayList<>();
        TransferSettings transfers = TransferSettings.read(drawn);
        if (transfers.timed() || transfers.serverBandwidth().isPresent()) {
            overrides.add("network.origin-bandwidth=" + ChaosCase.pick(random, "unlimited", "400Mb/s", "80Mb/s"));
            overrides.add("network.server-bandwidth=" + ChaosCase.pick(random, "1Gb/s", "100Mb/s", "10Mb/s"));
            overrides.add("network.link-bandwidth=" + ChaosCase.pick(random, "unlimited", "200Mb/s", "20Mb/s"));
        }
        Setting count = drawn.get("servers.count");
        map.map(sites -> sites.sites().size())
                .filter(sites -> !count.isDefault() && count.asInt(1, Integer.MAX_VALUE) > sites)
                .ifPresent(sites -> overrides.add("servers.count=" + sites));
        return overrides;
    }

    /** Returns the lines of the script that cut a few different links, and heal each again. */
    List<String> cuts() {
        List<String> steps = new ArrayList<>();
        map.ifPresent(sites -> {
            List<SiteMap.Link> links = new ArrayList<>(sites.links());
            ListSampler.shuffle(random, links);
            for (SiteMap.Link link : links.subList(0, Math.min(links.size(), random.nextInt(MAX_CUTS + 1)))) {
                String ends = "[" + ConfigUtil.quoteString(sites.nameOf(link.from())) + ", "
                        + ConfigUtil.quoteString(sites.nameOf(link.to())) + "]";
                long atMillis = random.nextLong(1, ChaosCase.DURATION_SECONDS * 1000L);
                steps.add(FaultGenerator.line(atMillis, "cut = " + ends));
                steps.add(FaultGenerator.line(atMillis + random.nextLong(1, 60_000), "heal = " + ends));
            }
        });
        return steps;
    }
}
