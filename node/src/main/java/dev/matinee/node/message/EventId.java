package dev.matinee.node.message;

/**
 * Identifies one input of a server: an event from the driver, a message from a peer, or a timer.
 *
 * @param issuer the index of the server that sent the message or set the timer, or {@link #DRIVER}
 * @param incarnation the issuer's incarnation, so that an alarm of a lost incarnation cannot fire a timer of the next
 * @param serial a number that is unique within that incarnation
 */
public record EventId(int issuer, long incarnation, long serial) {
    public static final int DRIVER = -1;

    /** The cause that is reported for a step that no tracked input began, such as a change of membership. */
    public static final EventId NONE = ofDriver(0);

    public static EventId ofDriver(long serial) {
        return new EventId(DRIVER, 0, serial);
    }
}
