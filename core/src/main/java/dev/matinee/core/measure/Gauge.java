package dev.matinee.core.measure;

/** A level that holds until it is set again, such as bytes stored. Each server has its own. */
public record Gauge(String name) {}
