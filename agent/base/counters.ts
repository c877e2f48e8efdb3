/** The engine's statistics, named as in SNMPv2-MIB, SNMP-MPD-MIB, SNMP-TARGET-MIB and the USM's. */
export class Counters {
  snmpInPkts = 0;
  snmpOutPkts = 0;
  snmpInBadVersions = 0;
  snmpInBadCommunityNames = 0;
  snmpInBadCommunityUses = 0;
  snmpInASNParseErrs = 0;
  snmpInTotalReqVars = 0;
  snmpInTotalSetVars = 0;
  snmpInGetRequests = 0;
  snmpInGetNexts = 0;
  snmpInSetRequests = 0;
  snmpInGetResponses = 0;
  snmpInTraps = 0;
  snmpOutTooBigs = 0;
  snmpOutNoSuchNames = 0;
  snmpOutBadValues = 0;
  snmpOutGenErrs = 0;
  snmpOutGetResponses = 0;
  snmpOutTraps = 0;
  snmpSilentDrops = 0;

  snmpUnknownSecurityModels = 0;
  snmpInvalidMsgs = 0;
  snmpUnknownPDUHandlers = 0;
  snmpUnknownContexts = 0;

  usmStatsUnsupportedSecLevels = 0;
  usmStatsNotInTimeWindows = 0;
  usmStatsUnknownUserNames = 0;
  usmStatsUnknownEngineIDs = 0;
  usmStatsWrongDigests = 0;
  usmStatsDecryptionErrors = 0;

  // No MIB has these.
  getBulkRequests = 0;
  agentxRequests = 0;
  shedRequests = 0;
}
