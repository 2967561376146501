package dev.matinee.harness.animation;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.MessageFormatter;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Listens to a run, and keeps a clip of the moments around each step of its script and around each start or stop of a
 * server. Such an event opens a clip, or makes the open one longer. A run with none gets one clip, of the moments after
 * its warm-up.
 *
 * <p>Outside a clip, events wait in a short queue before they are applied to the servers' contents. So when a clip
 * opens, the contents are those of a few messages ago, and the queue has the messages that led up to the fault.
 */
public final class FaultClips implements RunListener {
    private static final int MESSAGES_BEFORE = 20;
    private static final int MESSAGES_AFTER = 150;
    private static final int MAX_STEPS_OF_CLIP = 800;
    private static final int MAX_CLIPS_OF_STEPS = 24;

    /** The stops and starts that follow from early faults must not use up the clips of later ones. */
    private static final int MAX_OTHER_CLIPS = 12;

    /** A large cluster changes its contents many times between two messages, as when all its servers start. */
    private static final int MAX_QUEUED = 10_000;

    /** A clip has a picture of every server, so a cluster larger than this gets none. */
    private static final int MAX_SERVERS = 1_000;

    private record QueuedEvent(boolean isMessage, Runnable apply) {}

    private final Deployment deployment;
    private final MessageFormatter formatter;
    private final List<ContentsTracker> contents;
    private final Deque<QueuedEvent> queue = new ArrayDeque<>();
    private final List<Clip> clips = new ArrayList<>();
    private final Set<ServerId> started = new HashSet<>();
    private final long warmUpMicros;
    private int clipsOfSteps;
    private int queuedMessages;
    private @Nullable Clip openClip;
    private int messagesLeft;
    private boolean wantsOpeningClip;

    public FaultClips(Scenario scenario) {
        this.deployment = scenario.deployment();
        this.formatter = new MessageFormatter(deployment);
        this.contents = deployment.servers().stream()
                .map(server -> new ContentsTracker())
                .toList();
        this.warmUpMicros = scenario.warmUpMicros();
        this.wantsOpeningClip = scenario.script().lines().isEmpty();
    }

    @Override
    public void onStep(long atMicros, String text, boolean isFault) {
        if (clipsOfSteps < MAX_CLIPS_OF_STEPS) {
            clipsOfSteps += openClip == null ? 1 : 0;
            openOrExtend(text, atMicros);
        }
        Optional.ofNullable(openClip)
                .ifPresent(clip -> clip.addCaption(atMicros, isFault ? Clip.Kind.FAULT : Clip.Kind.COMMAND, text));
    }

    @Override
    public void onServer(long atMicros, ServerId server, boolean isRunning) {
        boolean isFirstStart = started.add(server);
        String change = isRunning ? "starts" : "stops";
        if (!isFirstStart && clips.size() - clipsOfSteps < MAX_OTHER_CLIPS) {
            openOrExtend(deployment.nameOf(server) + " " + change, atMicros);
        }
        change(server, tracker -> {
            if (openClip != null && tracker.isRunning() != isRunning) {
                openClip.addLocal(atMicros, deployment.nameOf(server), change);
            }
            tracker.setRunning(isRunning);
        });
    }

    @Override
    public void onHolding(ServerId server, Holding holding) {
        change(server, tracker -> tracker.onHolding(holding));
    }

    @Override
    public void onGauge(ServerId server, Gauge gauge, long value, long limit) {
        boolean isFill = deployment.fill().equals(Optional.of(gauge));
        change(server, isFill ? tracker -> tracker.onFill(value, limit) : tracker -> tracker.onGauge(gauge, value));
    }

    @Override
    public void onMessage(MessageEvent event) {
        if (wantsOpeningClip && event.atMicros() >= warmUpMicros) {
            wantsOpeningClip = false;
            openOrExtend("the first measured requests", event.atMicros());
        }
        submit(new QueuedEvent(true, () -> Optional.ofNullable(openClip).ifPresent(clip -> addMessage(event, clip))));
        if (openClip != null && (--messagesLeft == 0 || openClip.isCut())) {
            openClip = null;
        }
    }

    private void addMessage(MessageEvent event, Clip clip) {
        boolean isUnheard =
                event.to() != MessageEvent.CLIENT && !contents.get(event.to()).isRunning();
        String text = event.content().map(formatter::format).orElse(event.type());
        clip.addMessage(
                event.atMicros(),
                event.lost() || isUnheard ? Clip.Kind.LOSE : Clip.Kind.PASS,
                0,
                nameOf(event.from()),
                nameOf(event.to()),
                text);
    }

    private String nameOf(int party) {
        return party == MessageEvent.CLIENT ? Clip.CLIENT : deployment.nameOf(new ServerId(party));
    }

    private void change(ServerId server, Consumer<ContentsTracker> change) {
        submit(new QueuedEvent(false, () -> {
            change.accept(contents.get(server.index()));
            Optional.ofNullable(openClip).ifPresent(clip -> draw(server, clip));
        }));
    }

    private void draw(ServerId server, Clip clip) {
        clip.draw(deployment.nameOf(server), contents.get(server.index()).picture());
    }

    private void submit(QueuedEvent event) {
        queue.add(event);
        queuedMessages += event.isMessage() ? 1 : 0;
        applyDueEvents();
    }

    private void applyDueEvents() {
        while (!queue.isEmpty()
                && (openClip != null || queuedMessages > MESSAGES_BEFORE || queue.size() > MAX_QUEUED)) {
            QueuedEvent oldest = queue.remove();
            queuedMessages -= oldest.isMessage() ? 1 : 0;
            oldest.apply().run();
        }
    }

    private void openOrExtend(String cause, long atMicros) {
        messagesLeft = MESSAGES_AFTER;
        if (openClip == null && contents.size() <= MAX_SERVERS) {
            // What came before the first message in the queue belongs to the picture at the start.
            while (!queue.isEmpty() && !queue.element().isMessage()) {
                queue.remove().apply().run();
            }
            Clip clip = new Clip(cause + ", at " + Micros.format(atMicros), MAX_STEPS_OF_CLIP);
            deployment.servers().forEach(server -> draw(server, clip));
            clips.add(clip);
            openClip = clip;
            applyDueEvents();
        }
    }

    /** Returns the clips in the form that {@code animation.js} reads. */
    public List<Map<String, Object>> data() {
        return clips.stream().map(Clip::data).toList();
    }
}
