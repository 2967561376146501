package dev.matinee.core;

/** The user's input is wrong. The message is all that they see, so it says where, why and what is accepted. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
