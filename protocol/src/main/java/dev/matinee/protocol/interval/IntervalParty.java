package dev.matinee.protocol.interval;

import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.ReservationParty;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** A host or the disk, as the {@link ReservationAudit} sees it. The disk asks for no leases. */
record IntervalParty(LeaseGrantor grantor, Map<ReservationId, Lease> leases) implements ReservationParty {

    static IntervalParty of(Server server) {
        return server instanceof IntervalHost host
                ? new IntervalParty(host.grantor(), host.primary().leases().byId())
                : new IntervalParty(((DiskServer) server).grantor(), Map.of());
    }

    @Override
    public Set<ReservationId> held() {
        return grantor.held();
    }

    @Override
    public boolean isRevoking(ReservationId claim) {
        return grantor.isEvicting(claim);
    }

    @Override
    public Collection<ReservationId> owned() {
        return leases.keySet();
    }

    @Override
    public void forEachReliance(long nowMicros, BiConsumer<ReservationId, List<ServerId>> action) {
        leases.forEach((claim, lease) -> {
            if (lease.holder != null && lease.request.untilMicros() > nowMicros) {
                action.accept(claim, List.of(lease.holder));
            }
        });
    }

    @Override
    public boolean hasRunOut(ReservationId claim, long nowMicros) {
        return grantor.termsOf(claim).orElseThrow().untilMicros() <= nowMicros;
    }
}
