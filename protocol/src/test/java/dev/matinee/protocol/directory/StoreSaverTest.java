package dev.matinee.protocol.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.core.policy.classic.QueueStore;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A store reaches a successor in another JVM, whether it is built in or comes from another jar. */
class StoreSaverTest {
    private static final long CAPACITY_BYTES = 2_000_000_000;

    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());

    static Stream<String> policies() {
        return StorePolicyRegistry.names().stream().filter(name -> !name.equals("belady"));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void aBuiltInStoreSurvivesTheCodec(String name) {
        StorePolicy policy = StorePolicy.read(Settings.parse("store { policy = " + name + ", disk-array.disks = 2 }"));
        Store original = used(policy);

        assertThat(original.holdings())
                .isNotEmpty()
                .isEqualTo(successorOf(policy, original).holdings());
    }

    @Test
    void anotherJarsStoreOfWholeVideosIsAskedForEachOfThemAgain() {
        StorePolicy policy = context -> onlyAStore(QueueStore.lru(context));
        Store original = used(policy);

        assertThat(original.holdings())
                .isNotEmpty()
                .isEqualTo(successorOf(policy, original).holdings());
    }

    @Test
    void anyOtherStoreOfAnotherJarStartsEmpty() {
        StorePolicy policy = new StorePolicy() {
            @Override
            public Store create(StoreContext context) {
                return onlyAStore(QueueStore.lru(context));
            }

            @Override
            public boolean keepsWholeVideos() {
                return false;
            }
        };

        assertThat(successorOf(policy, used(policy)).holdings()).isEmpty();
    }

    private static Store onlyAStore(Store restorable) {
        return (Store) java.lang.reflect.Proxy.newProxyInstance(
                Store.class.getClassLoader(),
                new Class<?>[] {Store.class},
                (self, method, args) -> method.invoke(restorable, args));
    }

    private Store successorOf(StorePolicy policy, Store original) {
        List<SavedItem> items = new StoreSaver(policy, original)
                .save().stream()
                        .map(item -> (SavedItem) codec.decode(codec.encode(item)))
                        .toList();
        Store successor = create(policy);
        new StoreSaver(policy, successor).restore(items, 0);
        return successor;
    }

    private static Store used(StorePolicy policy) {
        Store store = create(policy);
        Random random = new Random(1);
        for (int request = 0; request < 500; request++) {
            Video video = new Video(1 + random.nextInt(1 + random.nextInt(60)), 100_000_000, 2_000_000);
            store.request(new Access(video, video.sizeBytes() / (1 + random.nextInt(2)), request * 5 * Micros.SECOND));
        }
        return store;
    }

    private static Store create(StorePolicy policy) {
        Meters meters = (Meters) java.lang.reflect.Proxy.newProxyInstance(
                Meters.class.getClassLoader(), new Class<?>[] {Meters.class}, (self, method, args) -> null);
        return policy.create(
                new StoreContext(CAPACITY_BYTES, new RandomStreams(1).stream("store"), meters, change -> {}));
    }
}
