package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreEntry;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.List;

/**
 * Saves a proxy's store for a successor, and rebuilds it there.
 *
 * <p>A built-in store saves itself, with the history by which it chooses victims. A store from another jar has no way
 * to do that. If it keeps whole videos, the successor's store is asked for each of them in turn, and usually admits
 * them all because it has room. Any other store starts empty.
 */
record StoreSaver(StorePolicy policy, Store store) {
    /** One entry of a store that saves itself. */
    record SavedEntry(StoreEntry entry) implements SavedItem {}

    /** One video of a store that does not. */
    record SavedHolding(Holding holding) implements SavedItem {}

    private static final int FIRST_ENTRY_WIRE_NUMBER = 400;

    /** The stores' entries are numbered by position, which is safe because only JVMs of one build exchange them. */
    static List<WireType> wireTypes() {
        List<WireType> types =
                new ArrayList<>(List.of(new WireType(300, SavedEntry.class), new WireType(301, SavedHolding.class)));
        for (int i = 0; i < StorePolicyRegistry.SAVED_TYPES.size(); i++) {
            types.add(new WireType(FIRST_ENTRY_WIRE_NUMBER + i, StorePolicyRegistry.SAVED_TYPES.get(i)));
        }
        return types;
    }

    List<SavedItem> save() {
        if (store instanceof RestorableStore restorable) {
            return restorable.save().stream().<SavedItem>map(SavedEntry::new).toList();
        }
        return policy.keepsWholeVideos()
                ? store.holdings().stream().<SavedItem>map(SavedHolding::new).toList()
                : List.of();
    }

    /** Fills the store, which must be new, from those of the items that {@link #save} made. */
    void restore(List<SavedItem> items, long nowMicros) {
        List<StoreEntry> entries = new ArrayList<>();
        for (SavedItem item : items) {
            if (item instanceof SavedEntry saved) {
                entries.add(saved.entry());
            } else if (item instanceof SavedHolding saved) {
                requestAgain(saved.holding(), nowMicros);
            }
        }
        if (store instanceof RestorableStore restorable) {
            restorable.restore(entries);
        }
    }

    /** A holding has no bit rate, so the video gets the one at which it would play for a second. */
    private void requestAgain(Holding holding, long nowMicros) {
        Video video = new Video(holding.video(), holding.bytes(), Byte.SIZE * holding.bytes());
        store.request(new Access(video, holding.bytes(), nowMicros));
    }
}
