package dev.matinee.protocol.runtime;

import dev.matinee.core.store.Holding;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Builds the lines of {@link Server#describe}, each of which is a heading and a list of bounded length. */
public final class StateLines {
    private static final int MAX_ITEMS = 20;

    private final List<String> lines = new ArrayList<>();

    /** Adds a line, unless there are no items. */
    public <T> StateLines add(String heading, Collection<T> items, Function<T, String> text) {
        if (!items.isEmpty()) {
            String rest = items.size() > MAX_ITEMS ? " and " + (items.size() - MAX_ITEMS) + " more" : "";
            lines.add(items.stream().limit(MAX_ITEMS).map(text).collect(Collectors.joining(", ", heading + " ", rest)));
        }
        return this;
    }

    /** Adds a line that lists each video with its bytes, in order of id. */
    public StateLines addHoldings(String heading, Collection<Holding> holdings) {
        return add(
                heading,
                holdings.stream()
                        .sorted(Comparator.comparingLong(Holding::video))
                        .toList(),
                held -> held.video() + ":" + held.bytes());
    }

    public List<String> toList() {
        return List.copyOf(lines);
    }
}
