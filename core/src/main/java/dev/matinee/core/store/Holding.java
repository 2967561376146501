package dev.matinee.core.store;

/** How much of a video a store holds. Zero bytes says that it holds none any more. */
public record Holding(long video, long bytes) {}
