package dev.matinee.protocol.transfer;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.SiteMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * The settings that say what video costs on the network. Each bandwidth is in bits a second, and is empty if it is
 * unlimited.
 *
 * @param timed whether a transfer takes time. If not, a fetch is done as soon as its source is known.
 * @param hasMap whether {@code network.topology} gives a map
 * @param originBandwidth shared by everything that leaves the origin
 * @param serverBandwidth that of each server's network card, in each direction
 * @param linkBandwidth that of a map's link for which the map gives none, in each direction
 */
public record TransferSettings(
        boolean timed,
        boolean hasMap,
        OptionalLong originBandwidth,
        OptionalLong serverBandwidth,
        OptionalLong linkBandwidth) {

    public static TransferSettings read(Settings settings) {
        return new TransferSettings(
                settings.get("network.transfers").asChoice(Map.of("instant", false, "timed", true)),
                !settings.get(SiteMap.KEY).is("none"),
                readBandwidth(settings.get("network.origin-bandwidth")),
                readBandwidth(settings.get("network.server-bandwidth")),
                readBandwidth(settings.get("network.link-bandwidth")));
    }

    private static OptionalLong readBandwidth(Setting setting) {
        if (setting.is("unlimited")) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(Unit.BITS_PER_SECOND
                .parse(setting.asText())
                .filter(rate -> rate > 0)
                .orElseThrow(() ->
                        setting.expected("unlimited, or more than zero as " + Unit.BITS_PER_SECOND.description())));
    }

    /** Returns whether the host follows each fetch, either to give it time or to measure how far its bytes go. */
    public boolean followsFetches() {
        return timed || hasMap;
    }

    /** Returns whether the host follows each steady stream, either to limit it or to count it on its links. */
    public boolean followsStreams() {
        return followsFetches() || serverBandwidth.isPresent();
    }
}
