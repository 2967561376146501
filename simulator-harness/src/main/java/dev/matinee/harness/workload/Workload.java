package dev.matinee.harness.workload;

import java.util.Iterator;
import java.util.OptionalLong;

/** The requests of a run. They depend on the seed, and never on what the servers do. */
public interface Workload {

    /** The arrivals in time order, from the first each time that this is called. */
    Iterator<Arrival> arrivals();

    /** A moment just after the last arrival, unless they go on for ever. */
    OptionalLong endMicros();
}
