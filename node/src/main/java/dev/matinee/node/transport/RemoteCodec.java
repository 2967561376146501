package dev.matinee.node.transport;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.message.NumberedInput;
import dev.matinee.node.message.ScriptInput;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToProxy;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.protocol.wire.MessageCodec;
import dev.matinee.protocol.wire.WireType;
import java.util.ArrayList;
import java.util.List;

/**
 * Provides the codec of everything that crosses between JVMs. It is the protocols' own {@link MessageCodec} with more
 * types, so a protocol message has the same encoding on the wire as the one whose size a simulation counts.
 */
public final class RemoteCodec {
    private static final int FIRST_WIRE_NUMBER = 200;

    /** These are numbered by position, which is safe because processes of different builds exchange none of them. */
    static final List<Class<?>> REMOTE_TYPES = List.of(
            EventId.class,
            NodeId.class,
            NodeStatus.Load.class,
            Counter.class,
            Gauge.class,
            ToServer.Deliver.class,
            ToServer.Release.class,
            ToServer.PeerMessage.class,
            ToServer.Forwarded.class,
            ToServer.Inherit.class,
            ToServer.Launch.class,
            ToServer.HandOver.class,
            ToServer.SaveStore.class,
            ToNode.Describe.class,
            ToNode.Setup.class,
            ToNode.Mode.class,
            ToNode.Placement.class,
            ToNode.Placements.class,
            ToNode.EndRun.class,
            ToNode.Ping.class,
            ToNode.WireCountsRequest.class,
            ToNode.BlockTraffic.class,
            ToNode.Leave.class,
            ToNode.BalanceRequest.class,
            ToNode.LoadsRequest.class,
            ToNode.LoadsReply.class,
            ToNode.ForServer.class,
            ToDriver.Description.class,
            ToDriver.Ready.class,
            ToDriver.Refused.class,
            ToDriver.Pong.class,
            ToDriver.Unreachable.class,
            ToDriver.MembersChanged.class,
            ToDriver.Suspected.class,
            ToDriver.Expelled.class,
            ToDriver.DrainRequested.class,
            ToDriver.BalanceRequested.class,
            ToDriver.Balanced.class,
            ToDriver.ServerStarted.class,
            ToDriver.HandoverPage.class,
            ToDriver.HandedOver.class,
            ToDriver.StorePage.class,
            ToDriver.StoreSaved.class,
            ToDriver.WireCount.class,
            ToDriver.WireCounts.class,
            ToDriver.StepReport.class,
            ToDriver.Failed.class,
            ServerEffect.MessageSent.class,
            ServerEffect.Replied.class,
            ServerEffect.TimeoutSet.class,
            ServerEffect.AlarmSet.class,
            ServerEffect.TimerCancelled.class,
            ServerEffect.Counted.class,
            ServerEffect.GaugeSet.class,
            ServerEffect.HoldingChanged.class,
            ServerEffect.TransferOrdered.class,
            TransferOrder.Open.class,
            TransferOrder.Pull.class,
            TransferOrder.Attach.class,
            TransferOrder.Close.class,
            TransferOrder.StartStream.class,
            TransferOrder.EndStream.class,
            ToProxy.Heartbeat.class,
            ToProxy.Report.class,
            ToProxy.PeerMessage.class,
            ToNode.OpenScript.class,
            ToNode.StepScript.class,
            ToNode.CloseScript.class,
            ToDriver.ScriptOpened.class,
            ToDriver.ScriptStepped.class,
            NumberedInput.class,
            ScriptInput.Begin.class,
            ScriptInput.Handle.class,
            ScriptInput.Receive.class,
            ScriptInput.Fire.class,
            ScriptInput.Save.class,
            ScriptInput.Show.class,
            ServerEffect.MessageHeld.class,
            ServerEffect.StateSaved.class,
            ServerEffect.Described.class,
            TransferOrder.DeletePurged.class,
            TransferOrder.PurgesInForce.class,
            TransferOrder.EndPurge.class);

    private static final ThreadLocal<MessageCodec> CODECS = ThreadLocal.withInitial(RemoteCodec::newCodec);

    private RemoteCodec() {}

    /** Returns the calling thread's codec. Each thread has its own, because Kryo is not thread-safe. */
    public static MessageCodec get() {
        return CODECS.get();
    }

    private static MessageCodec newCodec() {
        List<WireType> types = new ArrayList<>(ProtocolRegistry.wireTypes());
        for (int i = 0; i < REMOTE_TYPES.size(); i++) {
            types.add(new WireType(FIRST_WIRE_NUMBER + i, REMOTE_TYPES.get(i)));
        }
        return new MessageCodec(types);
    }
}
