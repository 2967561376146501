package dev.matinee.node;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicReference;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorRefResolver;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.cluster.typed.Cluster;
import org.apache.pekko.cluster.typed.SelfUp;
import org.apache.pekko.cluster.typed.Subscribe;
import org.jspecify.annotations.Nullable;

/**
 * A JVM's door for the driver. The driver is no member of the cluster, just as real clients are not, so it reaches the
 * servers through here.
 */
final class Gateway extends AbstractBehavior<ToNode> {
    static final String NAME = "gateway";

    private final ActorRef<ToServer> servers;
    private final AtomicReference<@Nullable HostedRun> run = new AtomicReference<>();

    private Gateway(ActorContext<ToNode> context) {
        super(context);
        servers = ServerSharding.start(context.getSystem(), () -> requireNonNull(run.get()));
    }

    static Behavior<ToNode> create() {
        return Behaviors.setup(Gateway::new);
    }

    @Override
    public Receive<ToNode> createReceive() {
        return newReceiveBuilder()
                .onMessage(ToServer.class, this::onForServer)
                .onMessage(ToNode.Setup.class, this::onSetup)
                .build();
    }

    private Behavior<ToNode> onForServer(ToServer message) {
        servers.tell(message);
        return this;
    }

    private Behavior<ToNode> onSetup(ToNode.Setup setup) {
        ActorSystem<Void> system = getContext().getSystem();
        ActorRef<ToDriver> driver = ActorRefResolver.get(system).resolveActorRef(setup.driver());
        try {
            run.set(HostedRun.of(setup, servers::tell, driver::tell));
        } catch (RuntimeException e) {
            driver.tell(new ToDriver.Failed("reading the scenario on a node", e.toString()));
            return this;
        }
        ActorRef<SelfUp> whenUp = getContext().spawnAnonymous(Behaviors.<SelfUp>receiveMessage(up -> {
            driver.tell(new ToDriver.Ready());
            return Behaviors.stopped();
        }));
        Cluster.get(system).subscriptions().tell(Subscribe.create(whenUp, SelfUp.class));
        return this;
    }
}
