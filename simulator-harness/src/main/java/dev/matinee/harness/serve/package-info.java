/**
 * Runs a scenario against real proxies on loopback, for {@code matinee run --serve}. The driver, the clients, the
 * players and the recorder are those of any run. Only the servers and the video are real.
 *
 * <p>Read {@link ServeRuntime} first. {@link ServeScenarios} says which scenarios it can run, and sizes the slices by a
 * {@link DemandSurvey}. Everything in the driver happens on one thread, that of the {@link WallClockLoop}.
 *
 * <ul>
 *   <li>{@link ProxyGroup} starts, kills, pauses and drains the proxies, each a {@link ChildProxy} with its ports in
 *       the {@link ProxyPlan} and its files in the {@link RunFolder}. {@link HealthChecker} tells the clients which are
 *       up, and {@link ProxyWarmer} has each load its classes before the run.
 *   <li>A proxy prints its measurements with a {@link ProxyReportWriter}. {@link ProxyReportReader} records them, and
 *       {@link AdmissionTracker} follows what the stores keep.
 *   <li>{@link HttpVideoTransport} makes each request an {@link HttpDownload}, which checks every byte against the
 *       {@link SyntheticVideo}. {@link AnswerReader} makes an answer of its header, and {@link OriginLedger} tells
 *       which bytes came from the origin.
 *   <li>{@link SyntheticOrigin} serves the videos, at the pace of its {@link OriginPacer}. {@link VideoNamer} chooses
 *       their paths.
 * </ul>
 */
@Internal
@NullMarked
package dev.matinee.harness.serve;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
