package dev.matinee.harness.transfer;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferServer;
import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Purges in virtual time, and the check that no purged copy is served. */
class PurgeModelTest {
    /** Three proxies have the one video long before it is purged. One of them is cut off at that moment. */
    private static final Scenario SCENARIO = TestScenarios.of(
            "duration=60s",
            "servers.count=3",
            "store.policy=lru",
            "catalog={videos=1, size=1MB}",
            "workload.requests-per-day=86400",
            "network.transfers=timed",
            "directory={relay=true, collapse=true}",
            "script=[{at=25s, partition=[[proxy-3]]}, {at=30s, purge=all}, {at=40s, heal=all}]");

    @Test
    void aPurgeCostsTheWholeClusterOneMoreCopy() {
        RunSummary result = TestScenarios.run(SCENARIO);
        assertThat(result.failures()).isEmpty();
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(2_000_000);
    }

    @Test
    void aProxyThatConfirmsWithoutDroppingItsCopyIsCaught() {
        Scenario withBug = TestScenarios.withServers(
                SCENARIO, context -> keepingPurgedCopies(SCENARIO.deployment().create(context)));
        assertThat(TestScenarios.run(withBug).failures())
                .anyMatch(failure -> failure.contains("from before its purge"));
    }

    private static Server keepingPurgedCopies(Server server) {
        return (Server) Proxy.newProxyInstance(
                Server.class.getClassLoader(),
                new Class<?>[] {TransferServer.class},
                (self, method, arguments) -> arguments[0] instanceof TransferEvent.Purged report
                        ? method.invoke(server, new TransferEvent.Purged(report.mark(), List.of()))
                        : method.invoke(server, arguments));
    }
}
