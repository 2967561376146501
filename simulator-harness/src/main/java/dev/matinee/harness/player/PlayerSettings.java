package dev.matinee.harness.player;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.media.LinkProfile;
import dev.matinee.harness.media.LinkRecordingReader;
import dev.matinee.harness.media.Presentation;
import dev.matinee.harness.media.SegmentCatalog;
import dev.matinee.harness.media.SegmentTable;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.ViewerModel;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The players of a run, read from the scenario's keys. Viewers of videos are numbered from 1 in the order of their
 * arrival, and live viewers downwards from -1, so that adding one kind does not change what the other does.
 *
 * @param links the access links that are dealt out to the viewers in turn, each empty if it is unlimited
 */
public record PlayerSettings(
        Kind kind,
        SegmentCatalog catalog,
        long bufferSizeMicros,
        List<Optional<LinkProfile>> links,
        LiveAudience live,
        ViewerModel viewerModel) {
    /** The values of {@code viewers.player}. */
    public enum Kind {
        NONE,
        FIXED,
        BOLA
    }

    public static final String KEY = "viewers.player";
    public static final String LINK_KEY = "viewers.link";

    /** Returns the players, or empty if the scenario has none. It notes each key that then has no effect. */
    public static Optional<PlayerSettings> read(Settings settings, ViewerModel viewerModel, Consumer<String> notes) {
        Kind kind = settings.get(KEY).asChoice(Kind.class);
        Optional<SegmentCatalog> catalog = SegmentCatalog.read(settings);
        List<Optional<LinkProfile>> links = readLinks(settings.get(LINK_KEY));

        Setting buffer = settings.get("viewers.buffer");
        long bufferMicros = buffer.asPositive(Unit.MICROS);
        LiveAudience live = LiveAudience.read(
                settings,
                viewerModel.streams(),
                bufferMicros / catalog.map(SegmentCatalog::segmentMicros).orElse(1L));
        if (live.isEmpty() && live.channels() + live.viewers() > 0) {
            notes.accept("nobody watches live unless both workload.live.channels and workload.live.viewers are set");
        }
        if (kind == Kind.NONE) {
            if (!live.isEmpty()) {
                throw settings.get("workload.live.channels")
                        .invalid("a live channel needs " + KEY + " = fixed or bola");
            }
            if (catalog.isPresent() || links.stream().anyMatch(Optional::isPresent)) {
                notes.accept("segments and access links have no effect unless " + KEY + " = fixed or bola");
            }
            return Optional.empty();
        }
        SegmentCatalog segments = catalog.orElseThrow(() -> settings.get(KEY)
                .invalid("a player fetches segments, so it needs " + SegmentCatalog.SEGMENT_KEY + " or "
                        + SegmentCatalog.FILM_KEY));
        if (bufferMicros < segments.segmentMicros()) {
            throw buffer.expected("room for a whole segment of " + Micros.format(segments.segmentMicros()));
        }
        if (kind == Kind.BOLA && bufferMicros < BolaRule.MIN_USEFUL_SEGMENTS * segments.segmentMicros()) {
            notes.accept("viewers.buffer holds fewer than three segments, so bola will hardly ever lower the bit rate");
        }
        return Optional.of(new PlayerSettings(kind, segments, bufferMicros, links, live, viewerModel));
    }

    private static List<Optional<LinkProfile>> readLinks(Setting setting) {
        List<Setting> links = setting.isList() ? setting.asList() : List.of(setting);
        if (links.isEmpty()) {
            throw setting.expected("unlimited, a bit rate, a recorded link, or a list of at least one of these");
        }
        return links.stream().map(PlayerSettings::readLink).toList();
    }

    private static Optional<LinkProfile> readLink(Setting link) {
        if (link.is("unlimited")) {
            return Optional.empty();
        }
        return Optional.of(
                namesRecording(link)
                        ? LinkRecordingReader.read(TextFile.pathOf(link))
                        : LinkProfile.constant(link.asPositive(Unit.BITS_PER_SECOND)));
    }

    /** Returns whether one link is given as a file. A number with at most a unit is taken for a bit rate. */
    public static boolean namesRecording(Setting link) {
        return !link.is("unlimited")
                && !link.asText().matches("[+-]?[\\d.]+([eE]\\d+)?\\s*[a-zA-Z]{0,5}(/s)?(?<!json)");
    }

    public List<LiveAudience.Member> liveViewers(long endMicros) {
        return live.members(catalog, endMicros);
    }

    public Player.Viewing viewingOf(long viewer, Arrival arrival) {
        Presentation video = catalog.presentationOf(arrival.video(), arrival.wantedBytes());
        return viewing(viewer, video, ruleFor(video, arrival.video().bitsPerSecond()), 0);
    }

    public Player.Viewing viewingOf(LiveAudience.Member member) {
        return viewing(
                -1L - member.number(),
                member.channel(),
                ruleFor(member.channel(), member.bitsPerSecond()),
                member.noticeMicros());
    }

    private Player.Viewing viewing(long viewer, Presentation presentation, BitRateRule rule, long noticeMicros) {
        return new Player.Viewing(
                viewer,
                presentation,
                rule,
                viewerModel.scriptFor(viewer, presentation.lengthMicros()),
                bufferSizeMicros,
                noticeMicros);
    }

    private BitRateRule ruleFor(Presentation presentation, long ownBitsPerSecond) {
        SegmentTable table = presentation.table();
        if (kind == Kind.FIXED) {
            return FixedRule.atMost(table.ladder(), ownBitsPerSecond);
        }
        // A live player cannot buffer more than its delay. BOLA would otherwise wait for ever to raise the bit rate.
        long segments = Math.max(BolaRule.MIN_USEFUL_SEGMENTS, presentation.liveDelay());
        long sizeMicros =
                presentation.isLive() ? Math.min(bufferSizeMicros, segments * table.segmentMicros()) : bufferSizeMicros;
        return new BolaRule(table.ladder(), table.segmentMicros(), sizeMicros);
    }

    /** Returns the link of a viewer who starts at this time. */
    public ViewerLink linkOf(long viewer, long startMicros) {
        return new ViewerLink(links.get((int) ((Math.abs(viewer) - 1) % links.size())), startMicros);
    }
}
