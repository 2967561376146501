package dev.matinee.harness.frames;

import dev.matinee.core.admission.Admission;
import dev.matinee.core.admission.BlockSizes;
import dev.matinee.core.admission.Demand;
import dev.matinee.core.admission.Disk;
import dev.matinee.core.admission.Shapes;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Settings;
import java.util.Arrays;
import java.util.OptionalLong;

/** Answers how many streams of one video fit on one disk. */
public final class DiskFit {
    private DiskFit() {}

    /**
     * Takes the disk and the allowed loss from the settings.
     *
     * @param bitsPerUnit 8 if the sizes are bytes
     * @param meanRate what the video is scaled to, if anything
     */
    public static Metrics of(FrameTrace trace, int bitsPerUnit, OptionalLong meanRate, Settings settings) {
        Admission admission = Admission.read(settings);
        Disk disk = admission.disk();
        double[] blocks = trace.blocks(Shapes.framesPerRound(settings));
        double meanBits = meanRate.isPresent()
                ? disk.bitsPerRoundAt((double) meanRate.getAsLong())
                : bitsPerUnit * Arrays.stream(blocks).average().orElseThrow();
        Demand demand = new Demand(BlockSizes.of(blocks), meanBits);
        int streams = admission.maxStreams(demand);
        Metrics figures = new Metrics();
        figures.putCount("max_streams", streams);
        figures.putReal("loss", admission.lossWith(demand, streams));
        figures.putReal("loss_with_one_more", admission.lossWith(demand, streams + 1));
        figures.putCount(
                "max_streams_at_peak_rate", new Admission(disk, Admission.Rule.PEAK_RATE, 0).maxStreams(demand));
        figures.putCount("frames", trace.frames());
        double bitsAtOneMegabit = disk.bitsPerRoundAt(1e6);
        figures.putReal("mean_rate_mbps", meanBits / bitsAtOneMegabit);
        figures.putReal("peak_rate_mbps", demand.peakBits() / bitsAtOneMegabit);
        figures.putReal("disk_rate_mbps", disk.bitsPerRound(streams) / bitsAtOneMegabit);
        return figures;
    }
}
