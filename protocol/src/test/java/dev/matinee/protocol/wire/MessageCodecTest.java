package dev.matinee.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Encodes and decodes random instances of every type of message and saved item. The types are found among the
 * compiled classes, so a new message fails here until it has a wire number.
 */
class MessageCodecTest {
    private static final List<Class<?>> CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("dev.matinee.protocol").stream()
                    .filter(type -> type.isRecord() || type.isEnum())
                    .sorted(Comparator.comparing(JavaClass::getName))
                    .<Class<?>>map(JavaClass::reflect)
                    .toList();

    private record Unregistered(long number) implements Message {}

    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());

    static Stream<Class<?>> messageTypes() {
        return Stream.of(
                        Message.class,
                        ClientMessage.class,
                        ServerEvent.class,
                        Reply.class,
                        Outcome.class,
                        SavedItem.class)
                .flatMap(MessageCodecTest::implementing)
                // This item holds an entry of a store, whose classes are in another module and so are not found here.
                .filter(type -> !type.getName().endsWith("StoreSaver$SavedEntry"));
    }

    @ParameterizedTest
    @MethodSource("messageTypes")
    void survivesARoundTrip(Class<?> type) {
        Random random = new Random(1);
        for (int i = 0; i < 50; i++) {
            Object message = sample(type, random);
            byte[] bytes = codec.encode(message);

            assertThat(new MessageCodec(ProtocolRegistry.wireTypes()).decode(bytes))
                    .isEqualTo(message);
            assertThat(codec.size(message)).isEqualTo(bytes.length);
        }
    }

    @Test
    void refusesAnUnregisteredType() {
        assertThatThrownBy(() -> codec.encode(new Unregistered(1))).hasMessageContaining("not registered");
    }

    @Test
    void refusesTwoTypesWithOneNumber() {
        assertThatThrownBy(
                        () -> new MessageCodec(List.of(new WireType(50, Video.class), new WireType(50, Holding.class))))
                .hasMessageContaining("Two types");
    }

    private static Stream<Class<?>> implementing(Class<?> type) {
        return CLASSES.stream().filter(type::isAssignableFrom);
    }

    private static Object sample(Type type, Random random) {
        if (type instanceof ParameterizedType list) {
            return List.copyOf(Stream.generate(() -> sample(list.getActualTypeArguments()[0], random))
                    .limit(random.nextInt(4))
                    .toList());
        }
        Class<?> raw = (Class<?>) type;
        if (raw.isInterface()) {
            List<Class<?>> kinds = implementing(raw).toList();
            return sample(kinds.get(random.nextInt(kinds.size())), random);
        }
        if (raw.isEnum()) {
            return raw.getEnumConstants()[random.nextInt(raw.getEnumConstants().length)];
        }
        return raw.isRecord() ? sampleRecord(raw, random) : samplePrimitive(raw, random);
    }

    private static Object samplePrimitive(Class<?> type, Random random) {
        return switch (type.getName()) {
            case "java.lang.String" -> "/path/" + random.nextInt();
            case "long", "java.lang.Long" -> Long.valueOf(random.nextLong());
            case "int" -> Integer.valueOf(random.nextInt());
            case "double" -> Double.valueOf(random.nextDouble());
            case "boolean" -> Boolean.valueOf(random.nextBoolean());
            case "java.util.BitSet" ->
                BitSet.valueOf(random.longs(random.nextInt(3)).toArray());
            default -> throw new AssertionError("No sample for " + type);
        };
    }

    private static Object sampleRecord(Class<?> type, Random random) {
        RecordComponent[] fields = type.getRecordComponents();
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(
                    Arrays.stream(fields).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return constructor.newInstance(Arrays.stream(fields)
                    .map(field -> sample(field.getGenericType(), random))
                    .toArray());
        } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
        }
    }
}
