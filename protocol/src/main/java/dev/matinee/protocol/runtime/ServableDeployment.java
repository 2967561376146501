package dev.matinee.protocol.runtime;

import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** A {@link Deployment} whose ingress servers can make the decisions of {@code matinee serve}. */
public interface ServableDeployment {
    /** The key that makes a store count each video with the overhead of a real disk cache. */
    String DISK_OVERHEAD_KEY = "directory.disk-overhead";

    /** Where a request's bytes came from, as the server that its client asked sees it. */
    enum Source {
        OWN_CACHE,
        PEER,
        ORIGIN
    }

    /**
     * Returns the settings under which the servers cache a real origin. A simulation with the same settings takes the
     * same path through the state machines.
     *
     * @throws dev.matinee.core.BadInputException if the servers cannot do that with these settings
     */
    Settings forServing(Settings settings);

    /** Returns whether each video has one owner, to which the other servers redirect their clients. */
    boolean hasOwners();

    /**
     * Returns the servers in the order in which a hash of the video's id prefers them as its keeper. The list is empty
     * if the id has no effect on where a video is kept.
     */
    List<ServerId> preferredKeepersOf(long video);

    /** Returns whether the servers fetch every miss for their clients, as under {@link #forServing} they do. */
    boolean relays();

    /**
     * Returns the outcome of a request whose bytes came from this source.
     *
     * @param kept whether the request made a server admit the video
     */
    Outcome outcomeOf(Source source, boolean kept);

    /** Returns whether the deployment can serve, and is set up as it would be for that. */
    static boolean isRelaying(Deployment deployment) {
        return deployment instanceof ServableDeployment servable && servable.relays();
    }
}
