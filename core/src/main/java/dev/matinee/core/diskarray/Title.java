package dev.matinee.core.diskarray;

import dev.matinee.core.admission.Demand;
import dev.matinee.core.catalog.Video;
import java.util.ArrayList;
import java.util.List;

/** A video on the array, with its copies. */
final class Title {
    final Video video;
    final Demand demand;
    final List<Copy> copies = new ArrayList<>(1);
    long requests;
    long lastUse;

    Title(Video video, Demand demand) {
        this.video = video;
        this.demand = demand;
    }
}
