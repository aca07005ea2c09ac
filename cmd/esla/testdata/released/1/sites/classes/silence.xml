<?xml version="1.0" encoding="UTF-8"?>
<!-- A site with no guarantee, twenty streams, and an archive over FTP. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Radio Silence</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Radio Silence</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@silence.example</EMail>
          <Telephone>555-0111</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18102</Port>
      <Priority>20</Priority>
      <Event Value="Initial">
        <ResourceList>
          <MaximumBandwidth>50 Mbit/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </HTTPService>
    <FTPService Name="archive">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18121</Port>
      <PassivePorts>18200-18219</PassivePorts>
      <Priority>30</Priority>
      <Event Value="Initial">
        <ResourceList>
          <MaximumBandwidth>8 Mbit/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </FTPService>
    <AudioService Name="live">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18103</Port>
      <Priority>20</Priority>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>2560 kbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Streams Bandwidth="128 kbit/s" LongestStall="2 s"/>
        </ResourceList>
      </Event>
    </AudioService>
  </ServicesSection>
</ESLA>
