package dev.matinee.node.transport;

import org.apache.pekko.serialization.JSerializer;
import org.jspecify.annotations.Nullable;

/**
 * Discards the messages of builds that send no {@link Greeting}. Without it, Pekko would log a stack trace for each of
 * their heartbeats, and bury the one line that names the peer. {@code remoting.conf} names this class.
 */
public final class EarlierBuildSerializer extends JSerializer {
    /** The identifier under which those builds send everything. */
    static final int IDENTIFIER = 77;

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public boolean includeManifest() {
        return false;
    }

    @Override
    public byte[] toBinary(Object message) {
        throw new UnsupportedOperationException("no class is bound to this serializer");
    }

    /** Returns an empty frame, which {@link Messenger} ignores. */
    @Override
    public Object fromBinaryJava(byte[] bytes, @Nullable Class<?> manifest) {
        return new Frame(new byte[0], null);
    }
}
