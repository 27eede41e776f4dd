package org.coppice.overlay.chat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.chat.ChatMessage.Ballot;
import org.coppice.overlay.chat.ChatMessage.Beat;
import org.coppice.overlay.chat.ChatMessage.Claim;
import org.coppice.overlay.chat.ChatMessage.Fetch;
import org.coppice.overlay.chat.ChatMessage.Promise;
import org.coppice.overlay.chat.ChatMessage.Standing;
import org.coppice.overlay.chat.ChatMessage.Vote;
import org.coppice.overlay.identity.SigningKey;
import org.junit.jupiter.api.Test;

/** The rules of "Who leads" in docs/chat.md, one node at a time. */
class ElectionTest {
  private static Room source() {
    Room source = new Room(Role.SOURCE);
    source.seat(1, 2, 3);
    return source;
  }

  /** One of four members, in term 2. */
  private static Room memberUnder(int leader) {
    Room member = new Room(Role.PLAYER);
    member.seat(1, 2, 3, Room.SELF);
    member.mail.deliver(Room.SOURCE, new Standing(member.mandate(2, leader)));
    return member;
  }

  /** Against the source's own term, with the vote of member 1 and one in the name of member 2. */
  private static Claim claim(Room room, int signer, long term) {
    return new Claim(
        1,
        0,
        List.of(
            new Ballot(Ballot.nameOf(room.delegate(1)), room.vote(1, 1, 0).signature()),
            new Ballot(Ballot.nameOf(room.delegate(2)), room.vote(signer, term, 0).signature())));
  }

  @Test
  void theSourceSignsOneMandateATermAndOnlyForAMemberWithRealVotes() {
    Room source = source();

    source.mail.deliver(Room.STRANGER, claim(source, 2, 1));
    source.mail.deliver(peer(1), claim(source, 1, 1));
    source.mail.deliver(peer(1), claim(source, 2, 0));
    assertThat(source.chat.isLeading()).isTrue();

    source.mail.deliver(peer(1), claim(source, 2, 1));
    source.mail.deliver(peer(2), claim(source, 2, 1));
    assertThat(source.chat.term()).isEqualTo(2);
    assertThat(source.mail.sentTo(peer(2), Standing.class))
        .last()
        .returns(Room.key(1).channelKey(), it -> it.mandate().leader());
  }

  @Test
  void theSourcePromisesOnlyTheLeaderAndShowsADeposedOneTheMandate() {
    Room source = source();
    source.mail.deliver(peer(1), claim(source, 2, 1));

    source.mail.deliver(Room.STRANGER, new Beat(1, 4000, 7, 0));
    source.mail.deliver(peer(2), new Beat(2, 4000, 7, 0));
    source.mail.deliver(peer(1), new Beat(2, 4000, 7, 0));

    assertThat(source.mail.receivers(Promise.class)).containsExactly(peer(1));
    assertThat(source.mail.sentTo(Room.STRANGER, Standing.class)).hasSize(1);
  }

  @Test
  void aLeaderThatBeatsOnAfterTheCommitteeIsDissolvedKeepsOnlyWhatItWasPromised() {
    Room source = source();
    source.mail.deliver(peer(1), claim(source, 2, 1));
    source.seat();

    List<Boolean> leads = new ArrayList<>();
    for (int second = 0; second < 7; second++) {
      source.mail.deliver(peer(1), new Beat(2, 4000, 7, 0));
      source.run(1);
      leads.add(source.chat.isLeading());
    }

    assertThat(leads).startsWith(false, false, false, false, false).endsWith(true);
  }

  @Test
  void aMandateThatTheSourceDidNotSignGetsItsBringerShunned() {
    Room member = memberUnder(1);
    SigningKey usurper = Room.key(2);

    member.mail.deliver(
        peer(2),
        new Standing(Mandate.sign(member.seat.epoch(), usurper, 3, 1, usurper.channelKey())));

    assertThat(member.chat.term()).isEqualTo(2);
    assertThat(member.mail.shunned).containsExactly(peer(2).id());
  }

  @Test
  void aMemberPromisesOnlyTheLeaderAndAsksForAMandateThatItHasMissed() {
    Room member = memberUnder(1);

    member.mail.deliver(peer(1), new Beat(2, 600, 7, 0));
    member.mail.deliver(peer(2), new Beat(2, 600, 8, 0));
    member.mail.deliver(peer(3), new Beat(3, 600, 9, 0));

    assertThat(member.mail.sent).containsExactly(new Promise(2, 7), new Promise(2, 0));
  }

  @Test
  void aMemberNeitherVotesWhileItsPromiseHoldsNorPromisesWhileItsVoteDoes() {
    Room member = memberUnder(1);

    member.mail.deliver(peer(1), new Beat(2, 60_000, 7, 0));
    member.run(2.4);
    assertThat(member.mail.receivers(Vote.class)).isEmpty();
    member.run(0.2);
    assertThat(member.mail.receivers(Vote.class)).as("no promise lasts over 2.5 s").isNotEmpty();

    member.mail.deliver(peer(1), new Beat(2, 2000, 8, 0));
    member.run(1);
    member.mail.deliver(peer(1), new Beat(2, 2000, 9, 0));
    assertThat(member.mail.sentTo(peer(1), Promise.class))
        .map(Promise::untilMs)
        .containsExactly(7L, 9L);
  }

  @Test
  void onlyMembersOwnVotesInThisTermMakeAClaim() {
    Room member = memberUnder(1);
    member.mail.deliver(peer(1), member.vote(1, 2, 0));
    member.mail.deliver(peer(2), member.vote(2, 2, 0));

    member.mail.deliver(Room.STRANGER, member.vote(3, 2, 0));
    member.mail.deliver(peer(3), member.vote(2, 2, 0));
    member.mail.deliver(peer(3), member.vote(3, 3, 0));
    assertThat(member.mail.receivers(Claim.class)).isEmpty();

    member.mail.deliver(peer(3), member.vote(3, 2, 0));
    assertThat(member.mail.receivers(Claim.class)).containsExactly(Room.SOURCE);
  }

  @Test
  void aClaimWaitsForABatchThatAVoterHasButNotForEver() {
    Room member = memberUnder(1);

    for (int round = 0; round < 4; round++) {
      assertThat(member.mail.receivers(Claim.class)).isEmpty();
      for (int voter = 1; voter <= 3; voter++) {
        member.mail.deliver(peer(voter), member.vote(voter, 2, voter == 3 ? 5 : 0));
      }
      member.run(0.2);
    }

    assertThat(member.mail.receivers(Fetch.class)).containsOnly(peer(3));
    assertThat(member.mail.receivers(Claim.class)).isNotEmpty();
  }

  @Test
  void aLeaderNeedsThePromisesOfAMajorityAndOfTheSource() {
    Room leader = memberUnder(Room.SELF);
    Promise promise = new Promise(2, 5000);
    leader.run(4);

    Stream.of(peer(1), Room.STRANGER, Room.SOURCE).forEach(it -> leader.mail.deliver(it, promise));
    leader.mail.deliver(peer(2), new Promise(1, 5000));
    assertThat(leader.chat.isLeading()).isFalse();
    leader.mail.deliver(peer(2), promise);
    assertThat(leader.chat.isLeading()).isTrue();

    Stream.of(peer(1), peer(2)).forEach(it -> leader.mail.deliver(it, new Promise(2, 6000)));
    leader.run(1.1);
    assertThat(leader.chat.isLeading()).isFalse();
  }

  @Test
  void aLeaderThatLeavesBeatsNoMore() {
    Room leader = memberUnder(Room.SELF);
    leader.run(0.1);

    leader.chat.leave();
    leader.run(2);

    assertThat(leader.mail.sentTo(peer(1), Beat.class)).hasSize(1);
  }
}
