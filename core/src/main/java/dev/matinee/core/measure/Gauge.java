package dev.matinee.core.measure;

/**
 * A level that holds until it is set again, such as bytes stored. Each server has its own.
 *
 * @param byServer whether each server's mean is kept too, and not only that of their sum
 */
public record Gauge(String name, boolean byServer) {
    public Gauge(String name) {
        this(name, false);
    }
}
