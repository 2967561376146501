package dev.matinee.protocol.transfer;

import dev.matinee.protocol.server.Deployment;

/**
 * Marks a {@link Deployment} whose servers order a {@link TransferOrder.StartStream} for all the video that they send
 * each other. Only then can a run say what crossed each link under a protocol that streams.
 */
public interface SteadyStreamDeployment {}
