package dev.matinee.core.measure;

/** Something that happens and is added up, such as false hits. */
public record Counter(String name) {}
