package dev.matinee.protocol.server;

/** A server's place in {@link Deployment#serverNames()}, from 0. */
public record ServerId(int index) implements Comparable<ServerId> {

    @Override
    public int compareTo(ServerId other) {
        return Integer.compare(index, other.index);
    }
}
