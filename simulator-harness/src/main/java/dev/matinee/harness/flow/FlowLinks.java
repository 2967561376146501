package dev.matinee.harness.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The links that a flow crosses. A flow may branch, as when a server passes bytes on to several readers.
 *
 * @param trunk the links before any branch, in ascending order
 * @param branches by link, how many of the branches cross it
 */
public record FlowLinks(IntList trunk, SortedMap<Integer, Integer> branches) {
    /** Returns the links of a flow that does not branch. They may be in any order. */
    public static FlowLinks of(IntList links) {
        return of(links, Collections.emptySortedMap());
    }

    /** Returns the links of a flow with these branches, both as copies. */
    public static FlowLinks of(IntList trunk, SortedMap<Integer, Integer> branches) {
        IntList sorted = new IntArrayList(trunk);
        sorted.sort(null);
        return new FlowLinks(sorted, branches.isEmpty() ? Collections.emptySortedMap() : new TreeMap<>(branches));
    }

    boolean isEmpty() {
        return trunk.isEmpty() && branches.isEmpty();
    }
}
