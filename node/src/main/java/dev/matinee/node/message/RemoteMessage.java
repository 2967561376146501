package dev.matinee.node.message;

/** A message of Matinee's own that one process sends to another through its {@code Messenger}. */
public sealed interface RemoteMessage permits ToNode, ToDriver, ToProxy {}
