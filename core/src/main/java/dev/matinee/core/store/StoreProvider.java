package dev.matinee.core.store;

import dev.matinee.core.settings.Settings;

/** A value of {@code store.policy} from another jar, which names it in {@code META-INF/services}. */
public interface StoreProvider {
    String name();

    /** Reads and checks the store's keys, whose defaults are in that jar's {@code matinee/reference.conf}. */
    StorePolicy read(Settings settings);
}
