"""What V4L2, DVB and remote controls share: the open node, errno messages and enumerations."""
