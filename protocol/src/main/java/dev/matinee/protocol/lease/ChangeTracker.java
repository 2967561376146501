package dev.matinee.protocol.lease;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/**
 * Finds what has been added to a collection and removed from it since the last look. It is called at every step of a
 * chaos case, so it hashes nothing. It relies on the collection to keep its order for speed, but not for correctness.
 */
final class ChangeTracker<T> {

    record Changes<T>(List<T> added, List<T> removed) {}

    private List<T> before = List.of();

    Changes<T> update(Collection<T> now) {
        List<T> added = new ArrayList<>(0);
        List<T> removed = new ArrayList<>(0);
        int next = 0;
        for (T item : now) {
            while (next < before.size() && !Objects.equals(before.get(next), item)) {
                removed.add(before.get(next++));
            }
            if (next < before.size()) {
                next++;
            } else if (!removed.remove(item)) {
                added.add(item);
            }
        }
        removed.addAll(before.subList(next, before.size()));
        before = new ArrayList<>(now);
        return new Changes<>(added, removed);
    }
}
