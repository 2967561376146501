package dev.matinee.harness.script;

/** Reports that something which a script asserts, or which must always hold, is not so. */
final class CheckFailedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    CheckFailedException(String message) {
        super(message);
    }
}
