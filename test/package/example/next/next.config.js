// Nothing here is for react-live-sqlite: it keeps Next from looking for upgrades on the network.
export default { experimental: { agentUpgrade: false } };
