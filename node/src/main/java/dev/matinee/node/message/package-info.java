/**
 * The messages that the driver, the nodes and the serving proxies exchange. A protocol's own messages travel inside
 * them.
 *
 * <p>Each sealed interface is named after its receiver. Read {@link ToServer} first: it lists what a server's actor
 * handles. One from the driver travels inside a {@link ToNode}, which also has the commands that set up and end a run.
 * One from another server travels through Cluster Sharding, as the {@link EntityMessage} of a {@link ToShard}. After
 * each input, the actor sends the driver a {@link ToDriver} report that lists the {@link ServerEffect}s of that input,
 * and an {@link EventId} links an input to the effect that caused it. {@link ToProxy} is used only by
 * {@code matinee serve}, and {@link NodeStatus} by the status pages.
 *
 * <p>Every record that crosses between JVMs needs a wire number in {@code RemoteCodec}.
 */
@Internal
@NullMarked
package dev.matinee.node.message;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
