package org.coppice.simulator.gossip;

import java.util.List;
import org.coppice.simulator.api.Scenario;

/** The scenarios of docs/gossip.md. */
public final class GossipScenarios {
  private GossipScenarios() {}

  public static List<Scenario> all() {
    return List.of(
        new Scenario(
            "census",
            "a flash crowd is counted, and what membership costs",
            10_000,
            100,
            Counting::run),
        new Scenario(
            "notices", "a title, chat and samples reach whole nodes", 1000, 20, Talk::reach),
        new Scenario(
            "election",
            "chat's leader crashes; the size counts elections",
            1000,
            10,
            Elections::run),
        new Scenario(
            "ordered-chat",
            "chat under loss and churn, whose leader is killed twice",
            1000,
            100,
            OrderedChat::killLeaders),
        new Scenario(
            "withheld-chat",
            "a third of the committee withholds or forges chat",
            1000,
            100,
            OrderedChat::withhold),
        new Scenario("chat-flood", "every viewer chats as fast as it can", 200, 20, Talk::flood),
        new Scenario(
            "hierarchical-gossip",
            "paper: Leaf Box gossip against flat gossip",
            2048,
            128,
            LeafBoxPaper::hierarchical),
        new Scenario(
            "adaptive-dissemination",
            "paper: a tree, and gossip where it fails",
            4096,
            256,
            LeafBoxPaper::adaptive),
        new Scenario(
            "ringcast",
            "paper: RingCast against RandCast",
            RingCastPaper.FULL_SIZE,
            200,
            RingCastPaper::run),
        new Scenario(
            "gravitational-gossip",
            "paper: monitors get the share that they ask for",
            400,
            100,
            GravityPaper::run));
  }
}
