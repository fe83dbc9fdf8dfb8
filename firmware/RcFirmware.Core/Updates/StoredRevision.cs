using System;
using RcFirmware.Core.Strings;
using RcFirmware.Core.Wire;

namespace RcFirmware.Core.Updates;

/// <summary>How far a stored revision has got. Stored as a byte, so the order is fixed.</summary>
internal enum TrialState
{
    Untried,
    StartedOnce,
    StartedTwice,
    StartedThrice,
    Good,
    Failed,
}

/// <summary>
/// One of the two places for a revision. One record holds the message as it was signed, so a torn write shows
/// as a bad signature. Another holds a note on its trial, and a torn note only means one more trial.
/// </summary>
internal sealed class StoredRevision(ISettingsStore store, int place)
{
    private const int NoteFormat = 1;

    // The state lies before the revision, so that half a note cannot give a new revision an old state.
    private const int StateAt = 1;
    private const int RevisionAt = 4;
    private const int ReasonAt = 8;

    /// <summary>0 where the place holds nothing authentic.</summary>
    public int Revision;

    public TrialState State;

    /// <summary>Why it failed.</summary>
    public string Reason = "";

    private int MessageRecord => 2 * place;

    private int NoteRecord => (2 * place) + 1;

    public void Load(byte[] heading, IFrameMac mac)
    {
        Revision = SettingsMessage.RevisionOf(Message(), heading, mac);
        byte[] note = Read(NoteRecord);
        if (note.Length < ReasonAt || note[0] != NoteFormat || BitConverter.ToInt32(note, RevisionAt) != Revision)
        {
            return;
        }

        byte[] reason = new byte[note.Length - ReasonAt];
        Array.Copy(note, ReasonAt, reason, 0, reason.Length);
        Reason = Utf8.Decode(reason, reason.Length);
        State = note[StateAt] <= (int)TrialState.Failed ? (TrialState)note[StateAt] : TrialState.Untried;
    }

    public byte[] Message() => Read(MessageRecord);

    /// <summary>Throws whatever the store does.</summary>
    public void Put(byte[] message, int revision)
    {
        Revision = 0;
        State = TrialState.Untried;

        // The old note may be of the same number in another network, which this board once belonged to.
        store.Write(NoteRecord, new byte[0]);
        store.Write(MessageRecord, message);
        Revision = revision;
    }

    /// <summary>Says whether the note was stored. Either way it holds until the node restarts.</summary>
    public bool Mark(TrialState state, string reason)
    {
        State = state;
        Reason = reason;
        try
        {
            byte[] text = Utf8.Encode(reason);
            byte[] note = new byte[ReasonAt + text.Length];
            note[0] = NoteFormat;
            note[StateAt] = (byte)state;
            Frame.PutInt32(note, RevisionAt, Revision);
            Array.Copy(text, 0, note, ReasonAt, text.Length);
            store.Write(NoteRecord, note);
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }

    // A damaged file must not keep the node from starting.
    private byte[] Read(int record)
    {
        try
        {
            return store.Read(record) ?? new byte[0];
        }
        catch (Exception)
        {
            return new byte[0];
        }
    }
}
