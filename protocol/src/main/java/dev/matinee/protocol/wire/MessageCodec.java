package dev.matinee.protocol.wire;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.ImmutableCollectionsSerializers;
import dev.matinee.core.BadInputException;
import dev.matinee.core.Internal;
import java.util.List;

/**
 * Encodes and decodes messages with Kryo. Only registered types are accepted, so bytes from the network cannot name an
 * arbitrary class to instantiate. An instance is not thread-safe.
 */
@Internal
public final class MessageCodec {
    /** Every run makes codecs, and a serializer is slow to make but has no state, so all codecs share them. */
    private static final ClassValue<FastRecordSerializer> RECORD_SERIALIZERS = new ClassValue<>() {
        @Override
        protected FastRecordSerializer computeValue(Class<?> type) {
            return new FastRecordSerializer(type);
        }
    };

    private final Kryo kryo = new Kryo();
    private final Output output = new Output(1024, -1);

    public MessageCodec(List<WireType> types) {
        kryo.setRegistrationRequired(true);
        // Kryo tracks no references and no class names here, so it has no state to reset between messages.
        kryo.setAutoReset(false);
        ImmutableCollectionsSerializers.addDefaultSerializers(kryo);
        // The two classes of immutable list that List.of and List.copyOf return.
        register(new WireType(10, List.of().getClass()));
        register(new WireType(11, List.of(1).getClass()));
        types.forEach(this::register);
    }

    private void register(WireType type) {
        // Kryo itself would silently give the number to the later of the two types.
        if (kryo.getRegistration(type.id()) != null) {
            throw new BadInputException("Two types have the number of " + type);
        }
        if (type.type().isRecord()) {
            kryo.register(type.type(), RECORD_SERIALIZERS.get(type.type()), type.id());
        } else {
            kryo.register(type.type(), type.id());
        }
    }

    public byte[] encode(Object value) {
        size(value);
        return output.toBytes();
    }

    public Object decode(byte[] bytes) {
        return kryo.readClassAndObject(new Input(bytes));
    }

    /** Returns the length of the value's encoding, in bytes. */
    public int size(Object value) {
        output.reset();
        kryo.writeClassAndObject(output, value);
        return output.position();
    }

    /** Returns the wire number of the value's class. */
    public int wireIdOf(Object value) {
        return kryo.getRegistration(value.getClass()).getId();
    }
}
