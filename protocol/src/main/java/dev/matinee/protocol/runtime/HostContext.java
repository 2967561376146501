package dev.matinee.protocol.runtime;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferContext;
import dev.matinee.protocol.transfer.TransferOrder;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Context} that a state machine gets in every runtime. It holds the server's id, incarnation and random
 * stream, and decides which of the server's messages the network loses or repeats. It passes every other call on to the
 * {@link ServerHost}.
 */
final class HostContext implements TransferContext {
    private final ServerId self;
    private final ServerHost host;
    private final UniformRandomProvider random;
    private final UniformRandomProvider lossRandom;
    private ServerEvent.LinkFaults linkFaults;
    private long incarnation;

    /** Null unless every step is audited. */
    private @Nullable StepAuditor auditor;

    HostContext(ServerId self, Network network, RandomStreams streams, ServerHost host) {
        this.self = self;
        this.host = host;
        this.random = randomOf(streams, self);
        // Each sender draws its own losses, so that they are the same in virtual time and on any number of JVMs.
        this.lossRandom = streams.stream("network/loss/" + self.index());
        this.linkFaults = ServerEvent.LinkFaults.initialOf(network);
    }

    static UniformRandomProvider randomOf(RandomStreams streams, ServerId server) {
        return streams.stream("server/" + server.index());
    }

    void setAuditor(StepAuditor stepAuditor) {
        auditor = stepAuditor;
    }

    void setIncarnation(long next) {
        incarnation = next;
    }

    void setLinkFaults(ServerEvent.LinkFaults next) {
        linkFaults = next;
    }

    @Override
    public void send(ServerId to, Message message) {
        if (auditor != null) {
            auditor.onSend(to, message);
        }
        host.transmit(to, message, new Delivery(drawCopies(), linkFaults.delayMicros()));
    }

    private int drawCopies() {
        if (happens(linkFaults.loss())) {
            return 0;
        }
        return happens(linkFaults.duplication()) ? 2 : 1;
    }

    /** Returns true with this probability. A probability of zero draws no random number. */
    private boolean happens(double probability) {
        return probability > 0 && lossRandom.nextDouble() < probability;
    }

    @Override
    public ServerId self() {
        return self;
    }

    @Override
    public long incarnation() {
        return incarnation;
    }

    @Override
    public UniformRandomProvider random() {
        return random;
    }

    @Override
    public long nowMicros() {
        return host.nowMicros();
    }

    @Override
    public void reply(Reply reply) {

        host.reply(reply);
    }

    @Override
    public void order(TransferOrder order) {
        host.order(order);
    }

    @Override
    public void setTimeout(Timer timer, long afterMicros) {
        host.setTimeout(timer, afterMicros);
    }

    @Override
    public void setAlarm(Timer timer, long atMicros) {
        host.setAlarm(timer, atMicros);
    }

    @Override
    public void cancel(Timer timer) {
        host.cancel(timer);
    }

    @Override
    public void countAsOf(long atMicros, Counter counter, long amount) {
        host.count(atMicros, counter, amount);
    }

    @Override
    public void level(Gauge gauge, long value, long limit) {
        host.setGauge(gauge, value, limit);
    }

    @Override
    public void nowHolds(Holding holding) {
        host.holdingChanged(holding);
    }
}
