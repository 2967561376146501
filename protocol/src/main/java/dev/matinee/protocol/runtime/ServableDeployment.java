package dev.matinee.protocol.runtime;

import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Deployment;

/** A {@link Deployment} whose ingress servers can make the decisions of {@code matinee serve}. */
public interface ServableDeployment {
    /**
     * Returns the settings under which the servers cache a real origin. A simulation with the same settings takes the
     * same path through the state machines.
     *
     * @throws dev.matinee.core.BadInputException if the servers cannot do that with these settings
     */
    Settings forServing(Settings settings);

    /** Returns whether each video has one owner, to which the other servers redirect their clients. */
    boolean hasOwners();
}
