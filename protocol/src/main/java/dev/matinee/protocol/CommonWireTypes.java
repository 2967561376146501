package dev.matinee.protocol;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.RevocationSender;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.wire.WireType;
import java.util.List;

/**
 * The wire numbers, from 20 to 39, of the types that belong to no single protocol: what clients and servers exchange,
 * the events of a runtime, and the values inside many messages. The numbers from 380 to 389 are for what the
 * package {@code lease} saves, and those from 390 to 399 for a host's reports on transfers.
 */
public final class CommonWireTypes {
    public static final List<WireType> ALL = List.of(
            new WireType(20, ServerId.class),
            new WireType(21, Video.class),
            new WireType(22, ClientMessage.Request.class),
            new WireType(23, Reply.Answer.class),
            new WireType(24, Reply.Redirect.class),
            new WireType(25, ServerEvent.Start.class),
            new WireType(26, ServerEvent.Stop.class),
            new WireType(27, ServerEvent.Membership.class),
            new WireType(28, ClientMessage.Close.class),
            new WireType(29, Reply.Switched.class),
            new WireType(30, Reply.Interrupted.class),
            new WireType(31, Reply.Queued.class),
            new WireType(32, ReservationId.class),
            new WireType(33, ServerEvent.LinkFaults.class),
            new WireType(34, ServerEvent.FromClient.class),
            new WireType(35, StatePage.class),
            new WireType(36, ServerEvent.FromTransfer.class),
            new WireType(380, RevocationSender.SavedDownServer.class),
            new WireType(381, RevocationSender.SavedRevocation.class),
            new WireType(390, TransferEvent.Begun.class),
            new WireType(391, TransferEvent.Done.class),
            new WireType(392, TransferEvent.Failed.class),
            new WireType(393, TransferEvent.Withdrawn.class),
            new WireType(394, TransferEvent.Found.class),
            new WireType(395, TransferEvent.Unusable.class),
            new WireType(321, TransferEvent.DiskFull.class),
            new WireType(322, TransferEvent.PurgeAsked.class),
            new WireType(323, TransferEvent.Purged.class),
            new WireType(324, TransferEvent.PurgesFound.class),
            new WireType(325, Purge.class),
            new WireType(326, Purge.Id.class),
            new WireType(327, PurgePattern.class),
            new WireType(328, PurgeHistory.class),
            new WireType(396, TransferEvent.StreamRefused.class));

    private CommonWireTypes() {}
}
