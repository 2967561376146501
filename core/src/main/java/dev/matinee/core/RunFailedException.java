package dev.matinee.core;

/**
 * Reports that a run could not finish although its input was valid. A JVM may have ended, for example, or a state
 * machine may have thrown an exception, which is then the cause. The command prints the message without a stack trace
 * and exits with status 3.
 */
public final class RunFailedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public RunFailedException(String message) {
        super(message);
    }

    public RunFailedException(String message, Throwable cause) {
        super(message, cause);
    }
}
