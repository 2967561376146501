package dev.matinee.node.transport;

import org.apache.pekko.serialization.JSerializer;
import org.jspecify.annotations.Nullable;

/** The Pekko serializer of a {@link Frame}, which is its own encoding. {@code remoting.conf} names this class. */
public final class FrameSerializer extends JSerializer {
    /** Pekko reserves 0 to 40, and {@link EarlierBuildSerializer} has 77. */
    private static final int IDENTIFIER = 78;

    @Override
    public int identifier() {
        return IDENTIFIER;
    }

    @Override
    public boolean includeManifest() {
        return false;
    }

    @Override
    public byte[] toBinary(Object frame) {
        return ((Frame) frame).bytes();
    }

    @Override
    public Object fromBinaryJava(byte[] bytes, @Nullable Class<?> manifest) {
        return new Frame(bytes, null);
    }
}
