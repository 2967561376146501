package dev.matinee.node.transport;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/**
 * What two processes tell each other before anything else. Every build must be able to read it, to find out that it
 * cannot read the rest. So it is plain text, whose first four words must never change.
 *
 * @param address the sender's Pekko address
 * @param senderId a random number that stands for the sender in its later frames
 * @param role what the sender is: {@link #NODE}, {@link #DRIVER} or {@link #PROXY}
 * @param build the sender's {@link BuildId}
 */
public record Greeting(String address, int senderId, String role, String build) {
    public static final String NODE = "node";
    public static final String DRIVER = "driver";
    public static final String PROXY = "proxy";

    byte[] encode() {
        return String.join(" ", address, String.valueOf(senderId), role, build).getBytes(StandardCharsets.UTF_8);
    }

    /** Returns the greeting in these bytes, or empty if they are none. */
    static Optional<Greeting> decode(ByteBuffer bytes) {
        String[] words = StandardCharsets.UTF_8.decode(bytes).toString().split(" ", -1);
        return words.length >= 4 && words[1].matches("\\d{1,9}") && Endpoint.isAddress(words[0])
                ? Optional.of(new Greeting(words[0], Integer.parseInt(words[1]), words[2], words[3]))
                : Optional.empty();
    }

    boolean hasSameBuild() {
        return build.equals(BuildId.ofMatinee());
    }

    /** Returns why this process cannot work with the sender as one of this role, in words that follow its name. */
    public Optional<String> mismatchWith(String wantedRole) {
        if (!role.equals(wantedRole)) {
            return Optional.of("is a " + role + ", and not a " + wantedRole);
        }
        return hasSameBuild()
                ? Optional.empty()
                : Optional.of("runs another build of Matinee (" + build + ", and this is " + BuildId.ofMatinee() + ")");
    }
}
