package dev.matinee.harness.testkit;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds every registered policy to the {@link StoreContract}. */
class StoreContractTest {

    static Stream<String> policies() {
        return Stream.concat(
                StorePolicyRegistry.names().stream().map(name -> "store.policy = " + name),
                Stream.of("store.two-phase { phase-one = every, predict = true }"));
    }

    @ParameterizedTest
    @MethodSource("policies")
    void thePolicyKeepsTheContract(String policy) {
        StoreContract.check(policy);
    }

    @Test
    void aStoreThatHidesItsEvictionsIsCaught() {
        StorePolicy lru = StorePolicy.read(Settings.parse("store.policy = lru"));
        StorePolicy silent = context ->
                lru.create(new StoreContext(context.capacityBytes(), context.random(), context.meters(), change -> {
                    if (change.bytes() > 0) {
                        context.changes().accept(change);
                    }
                }));
        assertThatThrownBy(() -> StoreContract.check(silent))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("announce every change");
    }

    @Test
    void aStoreThatOverfillsIsCaught() {
        StorePolicy lru = StorePolicy.read(Settings.parse("store.policy = lru"));
        StorePolicy greedy = context -> lru.create(
                new StoreContext(2 * context.capacityBytes(), context.random(), context.meters(), context.changes()));
        assertThatThrownBy(() -> StoreContract.check(greedy))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("within its capacity");
    }
}
