package dev.matinee.protocol.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import org.junit.jupiter.api.Test;

/** The auditor checks a protocol's own invariants after each kind of input. */
class StepAuditorTest implements Deployment, Audit, StepAudit.Provider {
    private static final ServerId OTHER = new ServerId(1);

    private final Settings settings = Settings.parse("servers.count = 2");
    private final Deployment real = ProtocolRegistry.read(settings).deploy(settings, new RandomStreams(1));
    private final List<String> violations = new ArrayList<>();

    private StepAudit stepAudit = (step, servers, found) -> {};

    @Test
    void theStepAuditKnowsWhomEachServerBelievesToBeUp() {
        stepAudit = (step, servers, found) -> found.accept("believes " + step.believesUp(OTHER));
        HostedServer server = auditedServers().get(0);
        server.handle(new ServerEvent.Start(1, List.of(OTHER)));
        server.handle(new ServerEvent.Membership(OTHER, false));
        server.handle(new ServerEvent.Membership(OTHER, true));
        server.handle(new ServerEvent.Start(2, List.of()));
        assertThat(violations)
                .filteredOn(violation -> !violation.endsWith("running"))
                .containsExactly(
                        "proxy-1 believes true",
                        "proxy-1 believes false",
                        "proxy-1 believes true",
                        "proxy-1 believes false");
    }

    @Test
    void everyStepIsCheckedAndAServerThatHasStoppedOrIsMovingIsAbsent() {
        List<HostedServer> servers = auditedServers();
        servers.forEach(server -> server.handle(new ServerEvent.Start(1, List.of())));
        servers.get(1).handOver();
        servers.get(0).handle(new ServerEvent.Membership(OTHER, true));
        servers.get(1).handle(new ServerEvent.Start(2, List.of()));
        servers.get(1).handle(new ServerEvent.Stop());
        servers.get(0).fire(new Timer() {});
        assertThat(violations)
                .containsExactly("1 running", "2 running", "2 running", "1 running", "2 running", "1 running");
        assertThat(servers.get(1).incarnation()).isEqualTo(2);
    }

    private List<HostedServer> auditedServers() {
        StepAuditor auditor = new StepAuditor(this, violations::add);
        ServerHost host = AuditFixture.hostWith(() -> 0, (to, message) -> {});
        List<HostedServer> servers = servers().stream()
                .map(id -> new HostedServer(this, id, Network.read(settings), new RandomStreams(1), host))
                .toList();
        servers.forEach(server -> server.auditWith(auditor));
        return servers;
    }

    @Override
    public StepAudit newStepAudit() {
        return stepAudit;
    }

    @Override
    public List<String> invariants(SortedMap<ServerId, Server> servers) {
        return List.of(servers.size() + " running");
    }

    @Override
    public List<String> disagreements(SortedMap<ServerId, Server> servers) {
        return List.of();
    }

    @Override
    public Audit audit() {
        return this;
    }

    @Override
    public List<String> serverNames() {
        return real.serverNames();
    }

    @Override
    public List<Outcome> outcomes() {
        return real.outcomes();
    }

    @Override
    public Server create(Context context) {
        return real.create(context);
    }
}
