package dev.matinee.node.membership;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.matinee.node.transport.Endpoint;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * The timings of Pekko's split brain resolver for a cluster of some size.
 *
 * <p>The resolver must wait until gossip has reached every node, or the two sides of a partition could decide
 * differently. Pekko's manual asks for 7 s with 5 nodes, 10 s with 10 and 13 s with 20: three more for each doubling.
 * Matinee's nodes gossip twice as often as Pekko's default, and so wait half as long, but never under 3 s.
 */
public record ResolverTimings(int jvms) {
    private static final double MIN_STABLE_SECONDS = 3;
    private static final double STABLE_SECONDS_WITH_FIVE = 3.5;
    private static final double STABLE_SECONDS_PER_DOUBLING = 1.5;

    /** Returns how long membership must stay unchanged before the resolver decides, in steps of half a second. */
    public Duration stableAfter() {
        double doublings = StrictMath.log(jvms / 5.0) / StrictMath.log(2);
        double seconds =
                Math.max(MIN_STABLE_SECONDS, STABLE_SECONDS_WITH_FIVE + STABLE_SECONDS_PER_DOUBLING * doublings);
        return Duration.ofMillis(500 * Math.round(2 * seconds));
    }

    /** Returns how long a removed node is given to end, before its servers start elsewhere. */
    public Duration removalMargin() {
        return stableAfter().dividedBy(3).truncatedTo(ChronoUnit.MILLIS);
    }

    public Config config() {
        return ConfigFactory.parseMap(Map.of(
                        "split-brain-resolver.stable-after", stableAfter(), "down-removal-margin", removalMargin()))
                .atPath("pekko.cluster");
    }

    /** Returns the address whose side the resolver keeps if both sides have the same size: by host, then by port. */
    public static String tieWinnerOf(List<String> addresses) {
        return Collections.min(
                addresses,
                Comparator.comparing(
                        Endpoint::socketOf,
                        Comparator.comparing(InetSocketAddress::getHostString)
                                .thenComparingInt(InetSocketAddress::getPort)));
    }
}
