package dev.matinee.protocol;

import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.directory.DirectoryProtocol;
import dev.matinee.protocol.hierarchy.HierarchyProtocol;
import dev.matinee.protocol.interval.IntervalProtocol;
import dev.matinee.protocol.server.CommonTypes;
import dev.matinee.protocol.server.Protocol;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Every value of {@code protocol}. A new protocol adds one line here. */
public final class Protocols {
    private static final Map<String, Protocol> BY_NAME = new TreeMap<>(Map.ofEntries(
            Map.entry("directory", new DirectoryProtocol()),
            Map.entry("interval", new IntervalProtocol()),
            Map.entry("hierarchy", new HierarchyProtocol())));

    private Protocols() {}

    public static Protocol read(Settings settings) {
        return settings.get("protocol").asChoice(BY_NAME);
    }

    /** Every type that a server or a client can send. */
    public static List<WireType> wireTypes() {
        List<WireType> types = new ArrayList<>(CommonTypes.ALL);
        BY_NAME.values().forEach(protocol -> types.addAll(protocol.wireTypes()));
        return types;
    }
}
