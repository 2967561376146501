package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.SavedItem;
import java.util.ArrayList;
import java.util.List;

/** A bounded part of what a {@link MovableServer} has saved. A server's state travels as a list of these. */
public record StatePage(List<SavedItem> items) {
    /** With items of some tens of bytes, a page then fits in one frame of a live cluster. */
    private static final int MAX_ITEMS = 1_000;

    /**
     * Divides the items into pages. There is always at least one, so that a server with nothing to save can be told
     * from one that cannot save.
     */
    static List<StatePage> paginate(List<SavedItem> items) {
        List<StatePage> pages = new ArrayList<>();
        for (int from = 0; from == 0 || from < items.size(); from += MAX_ITEMS) {
            pages.add(new StatePage(List.copyOf(items.subList(from, Math.min(items.size(), from + MAX_ITEMS)))));
        }
        return List.copyOf(pages);
    }

    static List<SavedItem> itemsOf(List<StatePage> pages) {
        return pages.stream().flatMap(page -> page.items().stream()).toList();
    }
}
