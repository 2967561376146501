package dev.matinee.node;

/** Anything of ours that crosses between JVMs. Pekko hands these to {@link KryoSerializer}. */
public sealed interface Envelope permits ToNode, ToDriver, ToProxy {}
