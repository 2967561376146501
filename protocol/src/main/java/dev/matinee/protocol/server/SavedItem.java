package dev.matinee.protocol.server;

/**
 * One part of the state that a {@link MovableServer} passes to its successor, such as a cached video or a playing
 * stream. It must be a small, immutable record. Its class, and the records and enums inside it, must be listed in
 * {@link Protocol#wireTypes()}.
 */
public interface SavedItem {}
