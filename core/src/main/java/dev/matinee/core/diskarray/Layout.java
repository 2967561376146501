package dev.matinee.core.diskarray;

import dev.matinee.core.admission.Admission;
import dev.matinee.core.admission.Demand;
import dev.matinee.core.admission.Shapes;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;

/**
 * How the disks of an array are used. A copy lies on one group of {@code stripeWidth} disks.
 *
 * @param videosPerDisk a limit on top of the disk's size
 */
record Layout(int disks, int stripeWidth, int videosPerDisk, Admission admission, Shapes shapes) {
    private static final int MAX_DISKS = 10_000;
    private static final int UNLIMITED = 100_000;

    static Layout read(Settings settings) {
        int disks = settings.get("store.disk-array.disks").asInt(1, MAX_DISKS);
        Setting width = settings.get("store.disk-array.stripe-width");
        if (disks % width.asInt(1, disks) != 0) {
            throw width.expected("a width that divides the " + disks + " disks");
        }
        Setting videos = settings.get("store.disk-array.videos-per-disk");
        return new Layout(
                disks,
                width.asInt(1, disks),
                videos.is("unlimited") ? UNLIMITED : videos.asInt(1, UNLIMITED),
                Admission.read(settings),
                Shapes.read(settings));
    }

    int groups() {
        return disks / stripeWidth;
    }

    /** How many copies of this size the array holds. */
    int slots(long capacityBytes, double meanBytes) {
        double fitting = Math.floor((double) capacityBytes / groups() / meanBytes);
        return groups() * (int) Math.min(fitting, (double) videosPerDisk * stripeWidth);
    }

    Demand demandOf(Video video) {
        return shapes.of(video, stripeWidth);
    }
}
