package dev.matinee.protocol.interval;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.runtime.OptionalFeatures;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Registers the protocol {@code interval}, in which hosts keep in memory the gaps between viewers of one video. Its
 * state machines are {@link IntervalHost} and {@link DiskServer}.
 */
public final class IntervalProtocol implements Protocol, OptionalFeatures {
    @Override
    public String name() {
        return "interval";
    }

    @Override
    public Deployment deploy(Settings settings, RandomStreams streams) {
        return IntervalDeployment.read(settings);
    }

    @Override
    public List<String> chaosSettings(UniformRandomProvider random) {
        List<String> keys = new ArrayList<>(Roster.chaosSettings(random.nextInt(2, 9), random.nextInt(1, 10)));
        keys.add("interval.disk-bandwidth=" + (random.nextBoolean() ? "unlimited" : random.nextInt(80, 200) + "Mb/s"));
        return keys;
    }

    @Override
    public List<String> drawFeatures(Settings settings, UniformRandomProvider random) {
        return List.of("network.transfers=timed");
    }

    @Override
    public List<WireType> wireTypes() {
        return List.of(
                new WireType(60, IntervalOutcome.class),
                new WireType(62, FreeSpaceHint.class),
                new WireType(63, LeaseRequest.class),
                new WireType(64, IntervalMessage.Route.class),
                new WireType(65, IntervalMessage.Routed.class),
                new WireType(66, IntervalMessage.Offer.class),
                new WireType(67, IntervalMessage.Placed.class),
                new WireType(68, IntervalMessage.Declined.class),
                new WireType(69, IntervalMessage.Evicted.class),
                new WireType(70, IntervalMessage.Release.class),
                new WireType(310, IntervalHost.SavedStart.class),
                new WireType(311, IntervalHost.SavedRoute.class),
                new WireType(312, HintTable.SavedHint.class),
                new WireType(313, HintTable.SavedRecentHint.class),
                new WireType(314, HintTable.SavedOwnHint.class),
                new WireType(315, Primary.SavedStream.class),
                new WireType(316, Primary.SavedAdmission.class),
                new WireType(317, LeaseRequester.SavedLease.class),
                new WireType(318, LeaseRequester.SavedSerial.class),
                new WireType(319, LeaseGrantor.SavedGrant.class),
                new WireType(320, LeaseGrantor.SavedDecision.class));
    }
}
