// Many of these tests wait for live nodes in real time, so more of them run at once than there are cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
