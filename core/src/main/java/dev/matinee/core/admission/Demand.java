package dev.matinee.core.admission;

/** What one stream needs in a round: blocks of this shape, with this mean. */
public record Demand(BlockSizes shape, double meanBits) {
    public double peakBits() {
        return shape.peak() * meanBits;
    }
}
