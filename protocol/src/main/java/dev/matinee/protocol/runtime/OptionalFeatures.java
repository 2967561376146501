package dev.matinee.protocol.runtime;

import dev.matinee.core.settings.Settings;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Implemented by a {@link Protocol} with features that are off by default and that chaos should exercise all the same,
 * such as transfers that take time.
 */
public interface OptionalFeatures {

    /**
     * Returns assignments, in the form {@code KEY=VALUE}, that turn on a random choice of features that go together.
     */
    List<String> drawFeatures(Settings settings, UniformRandomProvider random);
}
